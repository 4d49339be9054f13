/* Builds a search tree through a pointer to a pointer, prints it in order, and frees it. */
#include <stdio.h>
#include <stdlib.h>

struct node {
    struct node *left;
    int key;
    struct node *right;
};

void insert(struct node **t, int key) {
    if (*t == NULL) {
        struct node *fresh = malloc(sizeof *fresh);
        fresh->left = fresh->right = NULL;
        fresh->key = key;
        *t = fresh;
        return;
    }
    if (key < (*t)->key)
        insert(&(*t)->left, key);
    else
        insert(&(*t)->right, key);
}

void print_and_free(struct node *t) {
    if (t == NULL)
        return;
    print_and_free(t->left);
    printf("%d\n", t->key);
    print_and_free(t->right);
    free(t);
}

int main(void) {
    struct node *root = NULL;
    insert(&root, 50);
    insert(&root, 30);
    insert(&root, 70);
    insert(&root, 20);
    insert(&root, 40);
    insert(&root, 80);
    insert(&root, 35);
    print_and_free(root);
    return 0;
}
