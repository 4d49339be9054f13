#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef struct node { int data; struct node *left, *right; } node;
node *make(int k) { node *n = malloc(sizeof *n); n->data = k; n->left = n->right = NULL; return n; }
node *insert(node *t, int k) {
    if (!t) return make(k);
    if (k < t->data) t->left = insert(t->left, k);
    else t->right = insert(t->right, k);
    return t;
}
node *del(node *t, int k) {
    if (k < t->data) t->left = del(t->left, k);
    else if (k > t->data) t->right = del(t->right, k);
    else { node *c = t->left ? t->left : t->right; free(t); return c; }
    return t;
}
void destroy(node *t) { if (t) { destroy(t->left); destroy(t->right); free(t); } }
int main(void) {
    node *root = NULL; int ks[] = {5, 3, 8, 1, 9};
    for (int i = 0; i < 5; i++) root = insert(root, ks[i]);
    root = del(root, 3);
    destroy(root);
}
