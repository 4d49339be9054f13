// Pointers move within their array, can be subtracted and compared, and can point to pointers.
#include <stdio.h>

void aim(int **at, int *target) { *at = target; }

int sum(const int *from, const int *to) {
  int total = 0;
  while (from < to) total += *from++;
  return total;
}

int main(void) {
  int row[5] = {2, 3, 5, 7, 11};
  int grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
  int (*line)[3] = grid;
  int *p;
  aim(&p, &row[3]);
  printf("%d %d %td %d\n", *p, p[-2], p - row, 1[p]);
  printf("%d %d\n", sum(row, row + 5), sum(&grid[0][0], &grid[0][0] + 6));
  line++;
  printf("%d %zu %zu\n", (*line)[1], sizeof *line, sizeof grid);
  printf("%td\n", (char *) (p + 1) - (char *) p);
}

// prints: 7 3 3 11
// prints: 28 21
// prints: 5 12 24
// prints: 4
