// A structure is copied whole, and is laid out as on x86-64.
#include <stddef.h>
#include <stdio.h>

typedef struct { char mark; double weight; short count[3]; } Item;
struct shape { int kind; union { int side; struct { int width, height; }; }; };

Item heavier(Item item) { item.weight *= 2; item.count[1]++; return item; }

int main(void) {
  Item first = {'a', 1.5, {7}};
  Item second = heavier(first);
  struct shape box = {.kind = 1, .width = 3, .height = 4};
  printf("%.1f %.1f %d %d\n", first.weight, second.weight, second.count[1], heavier(second).count[1]);
  printf("%zu %zu %zu\n", sizeof(Item), offsetof(Item, count), sizeof box);
  first = (Item){.mark = first.mark + 1, .count = {[2] = first.count[0]}};
  printf("%c %.1f %d %d\n", first.mark, first.weight, first.count[2], box.width * box.height);
}

// prints: 1.5 3.0 1 2
// prints: 24 16 12
// prints: b 0.0 7 12
