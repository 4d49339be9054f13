// Memory that is read as another type gives the bytes that x86-64 has.
#include <stdio.h>
#include <string.h>

union word { unsigned whole; unsigned char bytes[4]; float real; char first; };
struct animal { int legs; };
struct dog { int legs; int tricks; };
struct cat { struct animal base; int lives; };

void swap(void *left, void *right, size_t size) {
  char *a = left, *b = right;
  while (size--) { char kept = *a; *a++ = *b; *b++ = kept; }
}

int main(void) {
  union word word = {0x41424344};
  printf("%c %x ", word.first, word.bytes[3]);
  word.first = 0;
  printf("%x ", word.whole);
  word.real = 1;
  printf("%x\n", word.whole);

  int number = -2;
  unsigned char *byte = (unsigned char *) &number;
  byte[1] = 0;
  printf("%d %d %u\n", byte[0], number, *(unsigned *) &number);

  double pair[2] = {1.25, -8};
  long bits;
  swap(pair, pair + 1, sizeof(double));
  memcpy(&bits, pair, sizeof bits);
  printf("%g %g %lx\n", pair[0], pair[1], bits);

  struct dog dog = {4, 2};
  struct cat cat = {{3}, 9};
  struct animal *animal = &cat.base;
  printf("%d %d\n", ((struct animal *) &dog)->legs, ((struct cat *) animal)->lives);
}

// prints: D 41 41424300 3f800000
// prints: 254 -65282 4294902014
// prints: -8 1.25 c020000000000000
// prints: 4 9
