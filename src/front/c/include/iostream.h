/* Each header of C++'s own. The checker knows their names, so this has only the parts of C's library
   that g++ brings in with them. */

#ifndef __cplusplus
#error "this header is of C++, and the text is read as C"
#endif

#include <stdio.h>
#include <stdlib.h>
#include <stddef.h>
#include <stdint.h>

typedef long streamsize;
