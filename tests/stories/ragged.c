#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    int **rows = malloc(3 * sizeof *rows);
    for (int i = 0; i < 3; i++)
        rows[i] = calloc(i + 1, sizeof(int));
    free(rows);
    return 0;
}
