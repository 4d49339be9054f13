// Inner braces may be left out, and what is not given is zero.
#include <stdio.h>

struct entry { char name[4]; int marks[2]; char *note; };
struct entry table[] = {"ab", 1, 2, "first", {"abcd", {3}}, [3].marks[1] = 9};
int total, *cursor = &total;
double weights[3];

int next(void) {
  static int count = 10;
  static const char *word = "once";
  return count++ + *word++;
}

int main(void) {
  int square[][2] = {1, 2, 3};
  char letters[8] = "hi";
  printf("%zu %s %s %d\n", sizeof table / sizeof *table, table[0].name, table[0].note, table[3].marks[1]);
  printf("%d %d %d\n", table[1].marks[0], table[1].note == NULL, table[1].name[3]);
  printf("%zu %d %d %d %.1f\n", sizeof square, square[1][1], letters[7], *cursor, weights[2]);
  printf("%d ", next());
  printf("%d\n", next());
}

// prints: 4 ab first 9
// prints: 3 1 100
// prints: 16 0 0 0 0.0
// prints: 121 121
