#include <stdio.h>

int main(void) {
    printf("%d\n", sizeof(int)); // warning: %d needs an int, but is given a long
    // help: %zu
    printf("%ld\n", 5); // warning: %ld needs a long, but is given an int
    printf("100%\n"); // warning: is no conversion
    // prints: 4
    // prints: 5
    // prints: 100%
}
