/* Pascal's triangle, with a row of its own length for each line. */
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int **rows = malloc(5 * sizeof(int *));
    for (int i = 0; i < 5; i++) {
        rows[i] = malloc((i + 1) * sizeof(int));
        rows[i][0] = rows[i][i] = 1; /* @row */
        for (int j = 1; j < i; j++)
            rows[i][j] = rows[i - 1][j - 1] + rows[i - 1][j];
    }
    /* @built */
    printf("%d\n", rows[4][2]);
    return 0;
}
