#include <math.h>
#include <stdio.h>

int main(void) {
    double cube = 27;
    printf("%g\n", cbrt(8));
    printf("%g\n", cbrt(cube)); // warning: cbrt is correctly rounded here
    // prints: 2
    // prints: 3
}
