#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct p { int id; struct p *next; };
int main(void) {
    struct p *last = malloc(sizeof *last);
    last->id = 1;
    last->next = last;
    for (int i = 2; i <= 5; i++) {
        struct p *n = malloc(sizeof *n);
        n->id = i;
        n->next = last->next;
        last->next = n;
        last = n;
    }
    while (last->next != last) {
        last = last->next;
        struct p *out = last->next;
        last->next = out->next;
        printf("%d ", out->id);
        free(out);
    }
    free(last);
    return 0;
}
