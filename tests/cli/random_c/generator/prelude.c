#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define SIGN(number) (((number) > 0) - ((number) < 0))

typedef struct tree {
    int key;
    struct tree *left, *right;
} Tree;

static Tree *insert(Tree *tree, int key) {
    if (tree == NULL) {
        tree = calloc(1, sizeof *tree);
        tree->key = key;
    } else if (key < tree->key) {
        tree->left = insert(tree->left, key);
    } else {
        tree->right = insert(tree->right, key);
    }
    return tree;
}

static void walk(Tree *tree, void (*visit)(Tree *)) {
    if (!tree) return;
    walk(tree->left, visit);
    walk(tree->right, visit);
    visit(tree);
}

static void show(Tree *tree) { printf("%d ", tree->key); }
static void release(Tree *tree) { free(tree); }

/* It compares anything that starts with an int. */
static int by_key(const void *left, const void *right) {
    int a = *(const int *) left, b = *(const int *) right;
    return (a > b) - (a < b);
}

