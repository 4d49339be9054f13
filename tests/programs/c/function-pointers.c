// A function can be pointed to, whether it is the program's or the library's.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef double (*Curve)(double);
double half(double x) { return x / 2; }
Curve choose(int which) { static Curve all[] = {half, sqrt, NULL}; return all[which]; }
int by_size(const void *a, const void *b) { return *(const int *) a - *(const int *) b; }

int main(void) {
  int sizes[] = {5, 1, 4, 2};
  int wanted = 4;
  printf("%g %g %d %d\n", choose(0)(9), (*choose(1))(9), choose(0) == &half, !choose(2));
  qsort(sizes, 4, sizeof(int), by_size);
  int *found = bsearch(&wanted, sizes, 4, sizeof(int), by_size);
  printf("%d %d %td\n", sizes[0], sizes[3], found - sizes);
}

// prints: 4.5 3 1 1
// prints: 1 5 2
