/* General utilities. */

#ifndef _STDLIB_H
#define _STDLIB_H 1

#include <bits/size.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647

#endif
