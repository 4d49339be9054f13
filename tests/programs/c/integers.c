// Each integer type has its true width, and an unsigned one wraps.
#include <limits.h>
#include <stdint.h>
#include <stdio.h>

int main(void) {
  char c = 200;
  unsigned char byte = 250;
  short small = 40000;
  unsigned zero = 0;
  uint64_t large = UINT64_MAX;
  byte += 10;
  printf("%d %d %d %u\n", c, byte, small, zero - 1);
  printf("%lu %lu %d\n", large / 10, large * large, large > 1);
  printf("%d %d %d\n", -1 < zero, -1 < (long) zero, -7 / 2 + -7 % 2);
  printf("%d %u %d %ld\n", -16 >> 2, 0xfffffff0u >> 2, 1 << 31, 1L << 40);
  printf("%zu %zu %zu %zu\n", sizeof 'a', sizeof 2147483648, sizeof 0x80000000, sizeof(c + c));
  printf("%d %d %d\n", ~byte, !byte, (_Bool) 256);
  printf("%d %lld\n", INT_MIN, LLONG_MAX);
}

// prints: -56 4 -25536 4294967295
// prints: 1844674407370955161 1 1
// prints: 0 1 -4
// prints: -4 1073741820 -2147483648 1099511627776
// prints: 4 8 4 4
// prints: -5 0 1
// prints: -2147483648 9223372036854775807
