#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    int *v = malloc(3 * sizeof *v);
    int *p = v;
    while (p <= v + 3)
        *p++ = 1;
    return 0;
}
