#include <stdio.h>

struct point { int x, y; };

int main(void) {
  const int limit = 3;
  int row[2], *p;
  struct point at, *to = &at;
  limit = 4; // error: limit cannot be assigned to, since it is const
  row = p; // error: since it is an array
  p = limit; // error: a value for p must be int *
  // help: a `&` may be missing
  to.x = 1; // error: must be a struct or a union
  // help: write `->`
  at.z = 1; // error: struct point has no member z
  p = p + p; // error: cannot take int * and int *
  return 1.5 % 2; // error: must be an integer
  goto end; // error: main has no label end
}
