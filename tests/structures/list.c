/* A sorted list: insertions, a deletion, and a reversal link by link. */
#include <stdio.h>
#include <stdlib.h>

struct node { int key; struct node *next; };

void insert(struct node **link, int key) {
    struct node *fresh = malloc(sizeof *fresh);
    fresh->key = key;
    while (*link != NULL && (*link)->key < key)
        link = &(*link)->next;
    fresh->next = *link; /* @linking */
    *link = fresh;
}

void delete_second(struct node *head) {
    struct node *old = head->next;
    head->next = old->next; /* @unlinked */
    free(old); /* @freed */
}

struct node *reverse(struct node *current) {
    struct node *done = NULL, *rest;
    while (current != NULL) {
        rest = current->next;
        current->next = done; /* @turned */
        done = current;
        current = rest;
    }
    return done;
}

int main(void) {
    struct node *head = NULL;
    insert(&head, 20); insert(&head, 50); insert(&head, 10);
    insert(&head, 40); insert(&head, 30); /* @built */
    delete_second(head);
    head = reverse(head); /* @reversed */
    head = head->next->next; /* @leaked */
    printf("%d\n", head->key);
    return 0;
}
