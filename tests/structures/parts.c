/* Pointers into blocks, past them and out of the heap. */
#include <stdio.h>
#include <stdlib.h>

struct person { char name[12]; const char *town; int *score; };
struct point { int x, y; };

int main(void) {
    int scores[3] = {71, 72, 73};
    int *numbers = malloc(4 * sizeof(int));
    int *third = numbers + 2, *end = numbers + 4;
    struct point *points = calloc(2, sizeof(struct point));
    int *y = &points[1].y;
    struct person *ann = calloc(1, sizeof *ann);
    void *raw = malloc(24);
    int *many = calloc(1000, sizeof(int));
    numbers[0] = 11;
    *third = 33;
    ann->name[0] = 'A';
    ann->town = "Ely";
    ann->score = &scores[1];
    many[500] = 99; /* @built */
    printf("%d %d %d\n", (int)(end - third), *y, raw != NULL);
    return 0;
}
