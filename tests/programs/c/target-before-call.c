// As in gcc, the target of an assignment is found before a call on its right is made.
#include <stdio.h>

struct cell { struct cell *next; } first, second, *current = &first;
int row[3], next;

int step(void) { return ++next; }
int bump(int *n) { return ++*n; }
struct cell *move(void) { current = &second; return current; }

int main(void) {
  int local[2] = {0, 0}, i = 0;
  row[next] = step();
  local[i] = bump(&i);
  current->next = move();
  printf("%d %d %d %d %d\n", row[0], row[1], local[0], local[1], first.next == &second);
}

// prints: 1 0 1 0 1
