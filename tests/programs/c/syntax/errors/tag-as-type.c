#include <stdio.h>
struct node { int value; };
node first; // error: node is not a type
// help: write `struct node`
int class;
