/* Two pointers share a node. After it is freed through one, the other dangles.
   This program is wrong on purpose, and its run stops at the last printf. */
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

struct node *pop(struct node *list) {
    struct node *rest = list->next;
    free(list);
    return rest;
}

int main(void) {
    struct node *head = push(push(NULL, 10), 20);
    struct node *best = head;

    head = pop(head);
    printf("%d\n", head->key);
    printf("%d\n", best->key);
    return 0;
}
