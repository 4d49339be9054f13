// Counting bytes into a block does not give it a type. What is copied into it does.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct point { int x, y; };

void *element(void *block, size_t index, size_t size) { return (char *) block + index * size; }

int main(void) {
  void *block = malloc(3 * sizeof(struct point));
  for (int i = 0; i < 3; i++) {
    struct point point = {i, i * i};
    memcpy(element(block, i, sizeof point), &point, sizeof point);
  }
  printf("%d\n", ((struct point *) element(block, 2, sizeof(struct point)))->y);
}

// prints: 4
