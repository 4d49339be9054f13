/* Classes of characters. */

#ifndef _CTYPE_H
#define _CTYPE_H 1

/* In C this is a macro, which gives a bit of a table. The function gives 0 or 1. */
#ifndef __cplusplus
#define isdigit(c) __isdigit(c)
#endif

#endif
