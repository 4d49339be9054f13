// The value and the size of each limit in the headers.
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define WHOLE(x) printf(#x " %lld %zu %d\n", (long long) (x), sizeof(x), (x) * 0 - 1 < 0);
#define REAL(x) printf(#x " %a %zu\n", (double) (x), sizeof(x));
#define TYPE(t) printf(#t " %zu %d\n", sizeof(t), (t) -1 < 0);
#define RANGE(s, u) WHOLE(s##_MIN) WHOLE(s##_MAX) WHOLE(u##_MAX)
#define WIDTH(n) RANGE(INT##n, UINT##n) WHOLE(INT##n##_C(1)) WHOLE(UINT##n##_C(1)) TYPE(int##n##_t) \
    TYPE(uint##n##_t) TYPE(int_least##n##_t) TYPE(uint_fast##n##_t) puts(PRId##n PRIx##n SCNu##n);
#define PRECISION(p) WHOLE(p##_MANT_DIG) WHOLE(p##_DIG) WHOLE(p##_MIN_EXP) WHOLE(p##_MAX_EXP) \
    WHOLE(p##_MIN_10_EXP) WHOLE(p##_MAX_10_EXP) REAL(p##_EPSILON)

int main(void) {
    RANGE(CHAR, UCHAR) RANGE(SCHAR, UCHAR) RANGE(SHRT, USHRT) RANGE(INT, UINT) RANGE(LONG, ULONG)
    RANGE(LLONG, ULLONG) RANGE(INTPTR, UINTPTR) RANGE(INTMAX, UINTMAX) RANGE(PTRDIFF, SIZE)
    WIDTH(8) WIDTH(16) WIDTH(32) WIDTH(64)
    TYPE(size_t) TYPE(ptrdiff_t) TYPE(time_t) TYPE(clock_t) TYPE(intptr_t) TYPE(uintmax_t)
    WHOLE(CHAR_BIT) WHOLE(EOF) WHOLE(BUFSIZ) WHOLE(RAND_MAX) WHOLE(CLOCKS_PER_SEC)

    PRECISION(FLT) PRECISION(DBL) PRECISION(LDBL)
    REAL(FLT_MIN) REAL(FLT_MAX) REAL(FLT_TRUE_MIN) REAL(DBL_MIN) REAL(DBL_MAX) REAL(DBL_TRUE_MIN)
    REAL(HUGE_VAL) REAL(INFINITY) REAL(NAN) REAL(M_E) REAL(M_LOG2E) REAL(M_LOG10E) REAL(M_LN2)
    REAL(M_LN10) REAL(M_PI) REAL(M_PI_2) REAL(M_PI_4) REAL(M_1_PI) REAL(M_2_PI) REAL(M_2_SQRTPI)
    REAL(M_SQRT2) REAL(M_SQRT1_2)
}
