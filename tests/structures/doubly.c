/* A doubly linked list behind a header on the heap. */
#include <stdio.h>
#include <stdlib.h>

typedef struct Node { int key; struct Node *next, *prev; } Node;
typedef struct { Node *head, *tail; int size; } List;

void append(List *list, int key) {
    Node *fresh = malloc(sizeof(Node));
    fresh->key = key;
    fresh->next = NULL;
    fresh->prev = list->tail; /* @linking */
    if (list->tail) list->tail->next = fresh; else list->head = fresh;
    list->tail = fresh;
    list->size++;
}

void drop(List *list, Node *old) {
    old->prev->next = old->next;
    old->next->prev = old->prev; /* @unlinked */
    free(old);
    list->size--;
}

int main(void) {
    List *list = calloc(1, sizeof(List));
    for (int key = 10; key <= 50; key += 10)
        append(list, key);
    /* @built */
    drop(list, list->tail->prev);
    printf("%d\n", list->tail->prev->key);
    return 0;
}
