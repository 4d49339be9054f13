const int low = 1, high = 9;
void shadow() { int low = 0; low = 3; print(low); }
void main() {
  shadow();
  low = 2; // warning: low is `const`
  high++; // warning: high is `const`
  print(low, high);
}
// run:
// prints: 3
// prints: 2 10
