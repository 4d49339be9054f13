#include <stdio.h>

int main(void) {
  int count = 32;
  return 1 << count; // error: 32 is out of the range of a shift of int
}
