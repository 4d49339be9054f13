#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef struct node { int key; struct node *prev, *next; } node;
node *head, *tail;
void append(int k) {
    node *n = malloc(sizeof *n);
    n->key = k; n->next = NULL;
    n->prev = tail;
    if (tail) tail->next = n; else head = n;
    tail = n;
}
void after(node *p, int k) {
    node *n = malloc(sizeof *n);
    n->key = k;
    n->next = p->next;
    n->prev = p;
    p->next->prev = n;
    p->next = n;
}
void drop(node *p) {
    p->prev->next = p->next;
    p->next->prev = p->prev;
    free(p);
}
int main(void) { append(1); append(2); append(4); after(head->next, 3); drop(head->next); return 0; }
