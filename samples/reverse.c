/* Reverses a list in place: no node moves, and each pointer is turned round. */
#include <stdio.h>
#include <stdlib.h>

struct node {
    int key;
    struct node *next;
};

struct node *push(struct node *list, int key) {
    struct node *fresh = malloc(sizeof *fresh);
    fresh->key = key;
    fresh->next = list;
    return fresh;
}

struct node *reverse(struct node *rest) {
    struct node *done = NULL, *after;
    while (rest != NULL) {
        after = rest->next;
        rest->next = done;
        done = rest;
        rest = after;
    }
    return done;
}

int main(void) {
    struct node *head = NULL, *old;
    head = push(head, 30);
    head = push(head, 20);
    head = push(head, 10);
    head = reverse(head);

    while (head != NULL) {
        printf("%d\n", head->key);
        old = head;
        head = head->next;
        free(old);
    }
    return 0;
}
