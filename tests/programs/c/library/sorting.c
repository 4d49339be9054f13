#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int compare(const void *left, const void *right) {
    printf("%d:%d ", *(const int *) left, *(const int *) right);
    return *(const int *) left - *(const int *) right;
}

int main(void) {
    int numbers[5], key = 86;
    for (int i = 0; i < 5; i++) numbers[i] = rand() % 100;
    qsort(numbers, 5, sizeof(int), compare);
    printf("\n");
    printf("%d\n", (int) ((int *) bsearch(&key, numbers, 5, sizeof(int), compare) - numbers));

    char names[3][4] = {"Eve", "Al", "Bo"};
    qsort(names, 3, 4, (int (*)(const void *, const void *)) strcmp);
    printf("%s %s %s\n", names[0], names[1], names[2]);
}

// prints: "83:86 15:93 77:15 77:93 83:15 83:77 83:93 86:93 \n"
// prints: 86:83 86:93 86:86 3
// prints: Al Bo Eve
