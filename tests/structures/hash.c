/* A static hash table with chains. */
#include <stdio.h>
#include <stdlib.h>

struct entry { int key; struct entry *next; };
struct entry *table[7];

void put(int key) {
    struct entry *fresh = malloc(sizeof *fresh);
    fresh->key = key;
    fresh->next = table[key % 7]; /* @linking */
    table[key % 7] = fresh;
}

void drop_first(int bucket) {
    struct entry *old = table[bucket];
    table[bucket] = old->next; /* @unlinked */
    free(old);
}

int main(void) {
    put(14); put(22); put(21); put(10); put(17); put(24); put(13); put(35); /* @built */
    drop_first(3);
    printf("%d\n", table[3]->key);
    return 0;
}
