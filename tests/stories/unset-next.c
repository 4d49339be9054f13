#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct node { int key; struct node *next; };
int main(void) {
    struct node *h = malloc(sizeof *h);
    h->key = 1;
    for (struct node *p = h; p != NULL; p = p->next) printf("%d\n", p->key);
    free(h);
}
