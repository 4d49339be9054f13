// Try it by reference and by value-result too.
void swap(int x, int y) {
  int temp;
  temp = x;
  x = y;
  y = temp;
}
void main() {
  int i, j;
  i = 1;
  j = 2;
  swap(i, j);
  print(i);
}
