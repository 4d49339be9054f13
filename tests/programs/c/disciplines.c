// Every discipline applies to C.
#include <stdio.h>

struct pair { int left, right; } shared = {1, 2};
int i = 0;

int peek(void) { return i; }
void bump(int n, struct pair pair) { i++; n += 10; pair.left = n; }

int main(void) {
  int row[2] = {3, 4};
  bump(row[i], shared);
  { int i = 7; printf("%d %d %d %d\n", row[0], row[1], shared.left, peek()); }
}

// run:
// run: --access display
// run: --alloc heap
// run: --alloc static
// run: --blocks merged --convention x86
// prints: 3 4 1 1
// run: --scope dynamic
// prints: 3 4 1 7
// run: --pass reference
// run: --pass value-result
// prints: 13 4 13 1
// run: --pass name
// prints: 3 14 14 1
// run: --pass bump.pair=reference
// prints: 3 4 13 1
