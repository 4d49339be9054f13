#include <stdio.h>

int main(void) {
    printf("%d\n", getchar()); // warning: there is no input
    // prints: -1
}
