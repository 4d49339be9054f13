// Each conversion of printf, with each set of flags, and some widths and precisions.
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EACH(i, array) for (size_t i = 0; i < sizeof array / sizeof *array; i++)

const char *fields[] = {"", "9", ".0", ".1", "12.3", ".17"};
long integers[] = {0, 1, -1, 200, 70000, INT_MIN, LONG_MAX, LONG_MIN};

void make(char *format, int flags, const char *field, const char *size, char letter) {
    *format++ = '%';
    for (int bit = 0; bit < 5; bit++)
        if (flags >> bit & 1) *format++ = "-0+ #"[bit];
    sprintf(format, "%s%s%c|", field, size, letter);
}

int main(void) {
    double reals[] = {0,    -0.0,  0.5,  1.5,    -2.5,      0.125,   9.9995,   0.0001,
                      1e-5, 1e100, 1e23, 100000, 999999.25, DBL_MIN, 4.9e-324, -INFINITY, NAN};
    char format[32];

    for (int flags = 0; flags < 32; flags++) EACH(f, fields) {
        for (const char *letter = "diuoxXb"; *letter; letter++) {
            make(format, flags, fields[f], "l", *letter);
            EACH(i, integers) printf(format, integers[i]);
            make(format, flags, fields[f], "hh" + flags % 3, *letter);
            EACH(i, integers) printf(format, (int) integers[i]);
            puts(format);
        }
        for (const char *letter = "fFeEgGaA"; *letter; letter++) {
            make(format, flags, fields[f], "", *letter);
            EACH(i, reals) printf(format, reals[i]);
            puts(format);
        }
        make(format, flags, fields[f], "", 's');
        printf(format, "text");
        make(format, flags, fields[f], "", 'c');
        printf(format, 'c');
        make(format, flags, fields[f], "", 'p');
        printf(format, NULL);
        printf(format, (void *) 255);
        puts(format);
    }

    for (int i = 0; i < 1000; i++) {
        int exponent = rand() % 120 - 90;
        double x = ldexp(rand() - RAND_MAX / 2, exponent) / 3;
        int digits = rand() % 25;
        printf("%.*f %.*e %.*g %.*a %.2f\n", digits, x, digits, x, digits, x, digits, x, i / 200.0);

        long double y = (long double) rand() / 7;
        printf("%.*Lf %.*Le %Lg %La %.*La\n", digits, y, digits, -y, y, y, digits, y);
    }
    printf("%f %.1100f %.40g\n", DBL_MAX, DBL_MIN, 0.1);
}
