#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct n { int k; struct n *next; };
struct n *cons(int k, struct n *r) { struct n *c = malloc(sizeof *c); c->k = k; c->next = r; return c; }
struct n *rev(struct n *h) {
  if (!h || !h->next) return h;
  struct n *r = rev(h->next);
  h->next->next = h;
  h->next = NULL;
  return r;
}
void rm(struct n **pp, int k) {
  while ((*pp)->k != k) pp = &(*pp)->next;
  struct n *old = *pp;
  *pp = old->next;
  free(old);
}
int main(void) {
  struct n *l = cons(1, cons(2, cons(3, cons(4, NULL))));
  l = rev(l);
  rm(&l, 2);
  for (struct n *p = l; p; p = p->next)
    free(p);
}
