#include <stdio.h>
#define MAX(a, b) ((a) > (b) ? (a) : (b))
int most = MAX(1, 2, 3); // error: the macro MAX takes 2 arguments, but is given 3
