#include <stdlib.h>

struct pair { double left, right; };

int main(void) {
  long *block = calloc(2, sizeof(long));
  struct pair *pair = (struct pair *) block;
  return pair->left; // error: as if it had this other type is not supported
}
