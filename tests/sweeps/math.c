// <math.h> on special and on ordinary arguments. A function that is not exact is shown to 12 digits.
#include <math.h>
#include <stdio.h>

#define EACH(i, array) for (size_t i = 0; i < sizeof array / sizeof *array; i++)

double (*exact[])(double) = {fabs, floor, ceil, round, trunc, rint, sqrt};
double (*rounded[])(double) = {cbrt, exp, exp2, log, log2, log10, sin, cos, tan,
                               asin, acos, atan, sinh, cosh, tanh};
float (*single[])(float) = {fabsf, floorf, ceilf, roundf, truncf, rintf, sqrtf, cbrtf, expf, exp2f, logf,
                            log2f, log10f, sinf, cosf, tanf, asinf, acosf, atanf, sinhf, coshf, tanhf};

int main(void) {
    double numbers[] = {0, -0.0, 1, -1, 0.5, -2.5, 3, 10, 1000, 0.1, M_PI, 1e-310, 1e-20, 1e22, 1e308,
                        709.7, -745, INFINITY, -INFINITY, NAN};

    EACH(i, numbers) {
        double x = numbers[i], whole;
        int exponent = 0;
        EACH(f, exact) printf("%a ", exact[f](x));
        EACH(f, rounded) printf("%.12g ", rounded[f](x));
        EACH(f, single) printf("%.4g ", single[f](x));

        double fraction = modf(x, &whole), mantissa = frexp(x, &exponent);
        printf("\n%a %a %a %d %a ", fraction, whole, mantissa, exponent, ldexp(x, 3));
        printf("%ld %d %d %d\n", lround(x), isnan(x), isinf(x), isfinite(x));

        EACH(j, numbers) {
            double y = numbers[j];
            printf("%g %g: %.12g %.12g %.12g ", x, y, pow(x, y), atan2(x, y), hypot(x, y));
            printf("%a %a %a %a\n", fmod(x, y), copysign(x, y), fmin(x, y) + 0, fmax(x, y) + 0);
        }
    }
}
