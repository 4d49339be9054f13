#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    int *a = malloc(sizeof *a);
    int *b = a;
    *a = 7;
    free(a);
    free(b);
    return 0;
}
