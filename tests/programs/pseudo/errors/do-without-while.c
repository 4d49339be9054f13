void f() { print(1); }
void main() {
  do { f(); }
} // error: expected `while`, found `}`
