/* A graph with shared nodes, and then with a cycle. */
#include <stdio.h>
#include <stdlib.h>

struct node { int key; struct node *out[2]; };

struct node *make(int key, struct node *one, struct node *other) {
    struct node *fresh = malloc(sizeof *fresh);
    fresh->key = key;
    fresh->out[0] = one;
    fresh->out[1] = other;
    return fresh;
}

int main(void) {
    struct node *low = make(60, NULL, NULL);
    struct node *middle = make(50, low, make(70, NULL, NULL));
    struct node *left = make(20, make(40, NULL, low), middle);
    struct node *top = make(10, left, make(30, middle, NULL));
    left = middle = NULL; /* @built */
    low->out[0] = top; /* @cycle */
    printf("%d\n", top->out[0]->out[1]->key);
    return 0;
}
