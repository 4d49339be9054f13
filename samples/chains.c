/* A hash table with a chain for each bucket. */
#include <stdio.h>
#include <stdlib.h>

struct entry { int key; struct entry *next; };
struct entry *table[5];

void put(int key) {
    struct entry *fresh = malloc(sizeof *fresh);
    fresh->key = key;
    fresh->next = table[key % 5];
    table[key % 5] = fresh;
}

int main(void) {
    put(15); put(21); put(40); put(33); put(18); put(63);
    printf("%d\n", table[3]->key);
    return 0;
}
