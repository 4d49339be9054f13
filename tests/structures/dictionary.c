/* A hash table on the heap, whose keys are strings on the heap. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Entry { char *word; int count; struct Entry *next; } Entry;
typedef struct { int size; Entry **buckets; } Table;

void add(Table *table, const char *word) {
    Entry **bucket = &table->buckets[word[0] % table->size];
    Entry *fresh = malloc(sizeof(Entry));
    fresh->word = malloc(strlen(word) + 1);
    strcpy(fresh->word, word);
    fresh->count = 1;
    fresh->next = *bucket; /* @linking */
    *bucket = fresh;
}

int main(void) {
    Table *table = malloc(sizeof(Table));
    table->size = 4;
    table->buckets = calloc(4, sizeof(Entry *));
    add(table, "ant"); add(table, "eel"); add(table, "cat"); /* @built */
    puts(table->buckets[1]->next->word);
    return 0;
}
