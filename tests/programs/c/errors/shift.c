#include <stdio.h>

int main(void) {
  int count = 32;
  return 1 << count; // error: 32 is out of range for a shift of int
}
