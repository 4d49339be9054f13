#include <stdio.h>

struct label { char text[2]; int size; };

int main(void) {
  struct label label = {"a", 1};
  char *p = label.text;
  p += 3; // warning: this moves a pointer outside text in label
  return *--p; // error: element 2 of text in label
}
