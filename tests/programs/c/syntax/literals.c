#include <stdio.h>

int main(void) {
    printf("%d %d %d %lu\n", 0x1F, 017, 0b101, 18446744073709551615UL);
    printf("%g %g %g %.10f %g\n", 0x1.8p3, 1., .5e1, 0.1f, 1E-2);
    printf("%d %d %d %d\n", '\n', '\377', '\x41', '\'');
    printf("\1011\t" "\x41" "B \u00e9 %d\n", (int) sizeof "é\0");
    return 0;
}

// prints: 31 15 5 18446744073709551615
// prints: 12 1 5 0.1000000015 0.01
// prints: 10 -1 65 39
// prints: A1	AB é 4
