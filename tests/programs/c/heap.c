// A block takes its type from the first typed pointer to it.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node { int key; struct node *next; };

void *room(size_t bytes) {
  void *block = malloc(bytes);
  memset(block, 0, bytes);
  return block;
}

int main(void) {
  struct node *list = NULL;
  for (int key = 1; key <= 3; key++) {
    struct node *fresh = room(sizeof *fresh);
    fresh->key += key;
    fresh->next = list;
    list = fresh;
  }

  int *keys = NULL, count = 0;
  for (struct node *at = list, *next; at; at = next) {
    keys = realloc(keys, ++count * sizeof(int));
    keys[count - 1] = at->key;
    next = at->next;
    free(at);
  }

  double (*grid)[count] = calloc(2, sizeof *grid);
  grid[1][2] = 0.5;
  printf("%d %d %d %g %g\n", keys[0], keys[1], keys[2], grid[0][2], grid[1][2]);
  free(grid);
  free(keys);
  free(NULL);
}

// prints: 3 2 1 0 0.5
