#include <stdio.h>

#define SQUARE(x) x * x
#define SPELL(...) #__VA_ARGS__
#define EXPANDED(...) SPELL(__VA_ARGS__)
#define JOIN(a, b) a ## b
#define LOG(format, ...) printf(format "\n", ## __VA_ARGS__)
#define LONG_LINE 1 + \
    2

// A macro is not expanded within itself, even by way of another.
#define ping pong + 1
#define pong ping + 2
#define twice(x) x + again
#define again(x) twice(x)

#if defined(SQUARE) && !defined NOTHING && -1 > 0u && (1 || 1 / 0) && 'a' == 97
#define BRANCH "first"
#elif 1 / 0
#else
Text that is skipped needn't be C.
#endif

int main(void) {
    int JOIN(var, 1) = SQUARE(2 + 3);
    LOG("%d %d", var1, JOIN(, 7) * LONG_LINE);
    LOG(BRANCH);
    puts(SPELL( a  "b\n"   ping ));
    puts(EXPANDED(ping, twice(1)(2), SQUARE));
    LOG("%d", __LINE__);
#undef SQUARE
#ifndef SQUARE
    LOG("%ld", __STDC_VERSION__);
#endif
    return 0;
}

// prints: 11 9
// prints: first
// prints: a "b\n" ping
// prints: ping + 2 + 1, 1 + 2 + again, SQUARE
// prints: 30
// prints: 201710
