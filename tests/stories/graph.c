#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct v { char name; int deg; struct v *adj[3]; };
struct v *mk(char c) { struct v *p = calloc(1, sizeof *p); p->name = c; return p; }
void edge(struct v *a, struct v *b) { a->adj[a->deg++] = b; }
int main(void) {
    struct v *a = mk('A'), *b = mk('B'), *c = mk('C'), *d = mk('D'), *e = mk('E');
    edge(a,b); edge(a,c); edge(b,d); edge(c,d); edge(d,e); edge(e,a); edge(a,e);
    return 0;
}
