#include <math.h>
#include <stdio.h>

int main(void) {
    double one = 1, ten = 10;
    printf("%.17g %.17g %.17g\n", exp(one), log(ten), pow(ten, 0.3));
    printf("%.17g %.17g %.17g\n", sin(M_PI * one), tan(M_PI / 4 * one), acos(-one));
    printf("%d %g %.9g\n", (int) pow(ten, 2), log10(1000), sqrtf(ten));
    printf("%f %f %f\n", sqrt(-one), acos(ten), log(one - 1));
}

// prints: 2.7182818284590451 2.3025850929940459 1.9952623149688795
// prints: 1.2246467991473532e-16 0.99999999999999989 3.1415926535897931
// prints: 100 3 3.1622777
// prints: -nan nan -inf
