/* A circular list, from which every second node is taken. */
#include <stdio.h>
#include <stdlib.h>

struct node { int key; struct node *next; };

int main(void) {
    struct node *head = malloc(sizeof *head), *last = head, *old = NULL;
    head->key = 10;
    head->next = head;
    for (int key = 20; key <= 50; key += 10) {
        struct node *fresh = malloc(sizeof *fresh);
        fresh->key = key;
        fresh->next = head; /* @linking */
        last->next = fresh;
        last = fresh;
    }
    /* @built */
    for (last = head; last->next != head; last = last->next) {
        old = last->next;
        last->next = old->next; /* @unlinked */
        free(old);
    }
    printf("%d\n", head->next->key);
    return 0;
}
