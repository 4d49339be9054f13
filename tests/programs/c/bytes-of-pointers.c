// A pointer can be taken apart into bytes or a number, and be put together again.
#include <stdint.h>
#include <stdio.h>

void swap(void *left, void *right, size_t size) {
  char *a = left, *b = right;
  while (size--) { char kept = *a; *a++ = *b; *b++ = kept; }
}

int main(void) {
  char *words[] = {"one", "two"};
  int number = 7;
  uintptr_t address = (uintptr_t) &number; // warning: only an example
  swap(words, words + 1, sizeof *words);
  printf("%s %s %d\n", words[0], words[1], *(int *) address);
}

// prints: two one 7
