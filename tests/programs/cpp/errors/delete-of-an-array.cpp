int main() {
    int *row = new int[3];
    delete row; // warning: `delete` frees a block that `new[]` made
    // help: free it with `delete[]`
}
