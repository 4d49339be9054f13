/* The numbers of errors. The variable `errno` itself is absent. */

#ifndef _ERRNO_H
#define _ERRNO_H 1

#define ENOENT 2
#define ENOMEM 12
#define EINVAL 22
#define EDOM 33
#define ERANGE 34

#endif
