#include <stdio.h>
int table[3] = {4, 5, 6};

int next() { static int count = 0; return ++count; }
void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; }
int twice(int f(int), int x) { return f(f(x)); }
int square(int n) { return n * n; }
void risky(int n) { if (n > 1) throw Big; printf("%d ok\n", n) }

int main() {
  int i = 0, sum = 0;
  swap(&table[0], &table[2]);
  while (i < 3) sum += table[i++] * next();
  printf("%d %5.2f %c %s\n", sum, sum / 8.0, 'a' + 1, "end");
  for (int i = 0; i < 3; i++) {
    switch (i) {
      case 0: print("zero");
      case 1: print("small"); break;
      default: print(twice(square, i), i > 1 ? -7 / 2 : 0, -7 % 2);
    }
  }
  try { risky(1); risky(2); print("never") } catch (Big) { print("caught", i) }
  return 0;
}

// run:
// run: --access display
// run: --blocks merged
// run: --alloc heap
// prints: 28  3.50 b end
// prints: zero
// prints: small
// prints: small
// prints: 16 -3 -1
// prints: 1 ok
// prints: caught 3
