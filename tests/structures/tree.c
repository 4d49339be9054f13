/* A search tree of 15 nodes, a rotation and a leak. */
#include <stdio.h>
#include <stdlib.h>

struct node { int key; struct node *left, *right; };

void insert(struct node **t, int key) {
    if (*t == NULL) {
        struct node *fresh = calloc(1, sizeof *fresh);
        fresh->key = key;
        *t = fresh; /* @hung */
    } else if (key < (*t)->key) {
        insert(&(*t)->left, key);
    } else {
        insert(&(*t)->right, key);
    }
}

struct node *rotate_right(struct node *top) {
    struct node *pivot = top->left;
    top->left = pivot->right; /* @rotating */
    pivot->right = top;
    return pivot;
}

const int keys[] = {50, 30, 70, 20, 40, 60, 80, 15, 25, 35, 45, 55, 65, 75, 85};

int main(void) {
    struct node *root = NULL;
    for (int i = 0; i < 15; i++)
        insert(&root, keys[i]);
    /* @built */
    root->left = rotate_right(root->left); /* @rotated */
    root->right->right = NULL; /* @leaked */
    printf("%d\n", root->left->key);
    return 0;
}
