#include <stdio.h>

int total = 1;
int add(void) { total += 10; return 0; }

int main(void) {
  int i = 0, row[2];
  row[0] = row[1] = 5;
  int sum = total + add(); // warning: total is read here before a call
  row[i] = i++; // warning: this changes i and uses it elsewhere too
  printf("%d\n", sum);
}

// prints: 1
