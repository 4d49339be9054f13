#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct node { int key; struct node *next; };
int main(void) {
    struct node *h = malloc(sizeof *h);
    h->key = 1; h->next = NULL;
    struct node *q = NULL;
    if (h->next->key == 2) {
        puts("two");
    }
}
