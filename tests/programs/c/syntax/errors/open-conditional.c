#include <stdio.h>
#ifdef DEBUG // error: this conditional has no `#endif`
struct point { int x; };
