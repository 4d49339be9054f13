#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct n { int k; struct n *next; };
int main(void) {
  struct n *h = malloc(sizeof *h), *t = h; h->k = 1;
  for (int i = 2; i <= 4; i++) {
    t->next = malloc(sizeof *t);
    t = t->next; t->k = i;
  }
  t->next = h;
  h = NULL;
  t = NULL;
  return 0;
}
