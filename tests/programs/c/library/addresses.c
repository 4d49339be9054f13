#include <stdio.h>
#include <string.h>

int twice(int n) { return 2 * n; }

int main(void) {
    int (*pointer)(int) = twice;
    char first[20], second[20], third[20];

    sprintf(first, "%p", (void *) twice); // warning: this address is only an example
    sprintf(second, "%p", pointer);
    sprintf(third, "%p", &main);
    printf("%.2s %d %d\n", first, strcmp(first, second) == 0, strcmp(first, third) == 0);
    // prints: 0x 1 0
}
