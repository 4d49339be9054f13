// Each comparison that qsort and bsearch make, on small and on large elements, and what rand draws.
#include <stdio.h>
#include <stdlib.h>

struct small { int key; char tag; };
struct large { int key; const char *name; double rest[4]; };

const char *base;

int compare(const void *left, const void *right) {
    int a = *(const int *) left, b = *(const int *) right;
    printf("%d:%d@%td ", a, b, (const char *) right - base);
    return a - b;
}

int main(void) {
    unsigned seeds[] = {0, 1, 42, 2147483647, 2147483648, 4294967295};
    printf("%d\n", rand());
    for (int i = 0; i < 6; i++) {
        srand(seeds[i]);
        for (int j = 0; j < 40; j++) printf("%d ", rand());
        putchar('\n');
    }

    for (int count = 0; count < 20; count++) {
        struct small small[20];
        struct large *large = malloc(20 * sizeof *large);
        for (int i = 0; i < count; i++) {
            small[i].key = large[i].key = rand() % 10;
            small[i].tag = 'a' + i;
            large[i].name = "abcdefghijklmnopqrst" + i;
        }

        base = (const char *) large;
        qsort(large, count, sizeof *large, compare);
        base = (const char *) small;
        qsort(small, count, sizeof *small, compare);
        for (int i = 0; i < count; i++) printf("%c%c ", small[i].tag, *large[i].name);

        for (int key = 0; key < 10; key += 3) {
            struct small *found = bsearch(&key, small, count, sizeof *small, compare);
            printf("%c\n", found ? found->tag : '-');
        }
        free(large);
    }
}
