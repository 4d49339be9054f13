// An array of variable length keeps the length that it had at its declaration.
#include <stdio.h>

int trace(int n, int square[n][n]) {
  int total = 0;
  for (int i = 0; i < n; i++) total += square[i][i];
  return total;
}

int main(void) {
  for (int n = 2; n <= 3; n++) {
    int side = n;
    int square[side][side];
    side = 100;
    for (int i = 0; i < n * n; i++) square[i / n][i % n] = i;
    printf("%d %zu %zu\n", trace(n, square), sizeof square, sizeof square[0]);
  }
}

// prints: 3 16 8
// prints: 12 36 12
