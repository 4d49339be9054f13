#include <math.h>
#include <stdio.h>

int main(void) {
    char text[8];
    int count = printf("[%5d|%-5d|%+.3d|%#x|%#o|%hhu|%lu]\n", 42, 42, 7, 255, 8, 300, -1L);
    printf("[%.2f|%.0f|%e|%g|%g|%a]\n", 0.125, 2.5, 1234.5, 1e-5, 100000.0, 1.5);
    printf("[%*.*s|%c|%p|%f|%F]\n", 6, 2, "text", 'c', NULL, -INFINITY, NAN);
    printf("%.20Lf\n", (long double) 1 / 3);
    int length = snprintf(text, sizeof text, "%s", "far too long");
    printf("%d %d %s\n", count, length, text);

    // The bytes of a letter are printed one at a time.
    for (const char *byte = "żółw\n"; *byte; byte++) putchar(*byte);
}

// prints: [   42|42   |+007|0xff|010|44|18446744073709551615]
// prints: [0.12|2|1.234500e+03|1e-05|100000|0x1.8p+0]
// prints: [    te|c|(nil)|-inf|NAN]
// prints: 0.33333333333333333334
// prints: 52 12 far too
// prints: żółw
