#include <stdio.h>

int stack[] = {1, 2}, top = 2;
int pop(void) { return stack[--top]; }

int main(void) { printf("%d %d\n", pop(), pop()); }

// run:
// warning at line 6: one of them may change top
// prints: 2 1
// run: --argument-order right-to-left
// prints: 1 2
