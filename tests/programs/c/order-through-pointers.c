#include <stdio.h>

struct point { int x, y; };

void show(int *a, int *b) { printf("%d %d\n", *a, ++*b); } // warning: writes through a pointer

int main(void) {
  int x = 1, *p = &x;
  printf("%d %d\n", x, ++*p); // warning: one of them may change x

  union { struct point point; long whole; } both = {{1, 2}};
  struct point *inside = &both.point;
  both.whole = 0; // warning: a pointer to a structure in this union
}

// prints: 1 2
