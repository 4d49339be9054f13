// A function may be called before it is declared, may leave out its types, and may nest.
#include <stdio.h>

main() {
  int base = 10;
  int shifted(int n) { return base + n; }
  printf("%d %d %s\n", twice(4), shifted(1), __func__);
}

twice(n) int n; { return 2 * n; }

// prints: 8 11 main
