#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    int n = 2;
    int *v = malloc(n * sizeof *v);
    v[0] = 1; v[1] = 2;
    int *first = v;
    v = realloc(v, 4 * sizeof *v);
    v[2] = 3;
    printf("%d\n", *first);
}
