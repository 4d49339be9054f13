#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct node { int key; struct node *next; };
int main(void) {
    struct node *p = malloc(sizeof(p));
    p->key = 1;
}
