// An assignment has a value, and its target is found once.
#include <stdio.h>

int calls;
int slot(void) { return calls++; }

int main(void) {
  int row[3] = {1, 0, 0}, i = 0;
  char copy[4], *to = copy;
  const char *from = "abc";
  unsigned char byte;
  row[slot()] += 5;
  int kept = row[row[1]] = 2;
  int wide = byte = 300;
  while ((*to++ = *from++)) i++;
  i *= 1.5;
  printf("%d %d %d %d %d %s\n", calls, row[0], kept, wide, i, copy);
}

// prints: 1 2 2 44 4 abc
