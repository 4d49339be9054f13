// Jumps leave blocks that declare variables, and the arms of a switch run on.
#include <stdio.h>

enum colour { RED, GREEN = 5, BLUE };

int find(int wanted) {
  int row;
  for (row = 1; row < 9; row++)
    for (int column = 1; column < 9; column++) {
      int product = row * column;
      if (product == wanted) goto found;
    }
  return -1;
found:
  return row;
}

int main(void) {
  for (enum colour colour = RED; ; colour++) {
    int points = 0;
    switch (colour) {
      case RED: points += 1;
      case GREEN: { int bonus = 10; points += bonus; break; }
      case 1 ... 4: continue;
      default: points = -1;
    }
    printf("%d ", points);
    if (colour == BLUE) break;
  }

  int n = 3;
  do n--, printf("%d ", n); while (n);
  n ? puts("more") : (void) 0;
  printf("%d %d\n", find(35), find(11));
}

// prints: 11 10 -1 2 1 0 5 -1
