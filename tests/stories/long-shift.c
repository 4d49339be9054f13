int main(void) {
    int count = 40;
    return 1 << count;
}
