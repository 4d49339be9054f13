#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct node { int key; struct node *next; };
int total(int n) {
    int *v = calloc(n, sizeof *v);
    if (n > 2) {
        int k = n;
        return k;
    }
    free(v);
    return 0;
}
int main(void) {
    struct node *head = NULL;
    for (int i = 1; i <= 3; i++) {
        struct node *n = malloc(sizeof *n);
        n->key = i * 10;
        n->next = head;
        head = n;
    }
    total(3);
    puts(strdup("x"));
    char *kept = malloc(4);
    free(head);
    return 0;
}
