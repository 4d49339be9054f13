/* The types of sizes and distances. `offsetof` is a keyword. */

#ifndef _STDDEF_H
#define _STDDEF_H 1

#include <bits/size.h>

typedef long ptrdiff_t;

#endif
