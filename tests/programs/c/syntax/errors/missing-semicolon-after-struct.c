#include <stdio.h>
struct point { int x; int y } // error: `;` is missing before `}`
origin;
