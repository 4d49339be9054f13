// A float is rounded at each step, and infinities and NaNs follow IEEE 754.
#include <stdio.h>

int main(void) {
  float tenth = 0.1f;
  double zero = 0;
  double nan = zero / zero;
  printf("%d %d\n", tenth == 0.1, tenth * 10 == 1.0f);
  printf("%.10f %.10f\n", tenth + tenth * 3, 16777217 + 0.0f);
  printf("%f %f %f\n", 1 / zero, -1 / zero, -zero);
  printf("%d %d %d %d\n", nan == nan, nan != nan, nan < 1, !(nan >= 1));
  printf("%d %d %lu\n", (int) 3.99, (int) -3.99, (unsigned long) 1e19);
  printf("%.20Lf\n", 1.0L / 3);
}

// prints: 0 1
// prints: 0.4000000060 16777216.0000000000
// prints: inf -inf -0.000000
// prints: 0 1 0 1
// prints: 3 -3 10000000000000000000
// prints: 0.33333333333333333334
