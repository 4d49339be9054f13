int main() {
  int row[2] = {1, 2};
  const int &alias = ++row[0]; // warning: this reference is bound to a copy
}
