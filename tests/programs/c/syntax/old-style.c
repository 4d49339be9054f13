#include <stdio.h>

static calls;
cube(int);;

scale(n, text, by)
char *text;
{
    puts(text);
    return n * by;
}

cube(int n) { calls++; return n * n * n; }

main() {
    int unused __attribute__((unused));
    switch (cube(2)) {
    case 1 ... 9:
        printf("%d\n", scale(calls, "in range", 4));
    default:
    }
}

// prints: in range
// prints: 4
