#include <math.h>
#include <stdio.h>

int main(void) {
    double ten = 10;
    printf("%g\n", log10(ten * 100)); // warning: log10 is correctly rounded here
    printf("%g\n", tanhf(ten)); // warning: tanhf is correctly rounded here
    // prints: 3
    // prints: 1
}
