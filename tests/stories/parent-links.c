#include <stdlib.h>
typedef struct T { int key; struct T *left, *right, *parent; } T;
T *mk(int k) { T *t = calloc(1, sizeof *t); t->key = k; return t; }
int main(void) {
    T *r = mk(50);
    T *a = mk(30);
    r->left = a;
    a->parent = r;
    T *b = mk(70);
    b->parent = r;
    r->right = b;
    T *t = r->left;
    r->left = r->right;
    r->right = t;
    return 0;
}
