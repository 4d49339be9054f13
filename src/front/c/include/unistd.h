/* The types of POSIX. Its functions are absent. */

#ifndef _UNISTD_H
#define _UNISTD_H 1

#include <bits/size.h>

typedef long ssize_t;

#endif
