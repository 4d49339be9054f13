// A function can be run with no `main`.
#include <stdio.h>

struct span { int from, to; };
void show(int to) { struct span span = {1, to}; printf("%d\n", span.to - span.from); }

// run: --entry 'show(8)'
// prints: 7
