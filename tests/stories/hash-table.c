#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef struct entry { char *name; int count; struct entry *next; } entry;
entry *table[4];
void add(const char *name) {
    int h = name[0] % 4;
    entry *e = malloc(sizeof *e);
    e->name = strdup(name);
    e->count = 1;
    e->next = table[h];
    table[h] = e;
}
int main(void) { add("ann"); add("bob"); add("eve"); add("ian"); add("fay"); return 0; }
