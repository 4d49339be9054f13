/* What several headers define. */

#ifndef _BITS_SIZE_H
#define _BITS_SIZE_H 1

#ifdef __cplusplus
#define NULL 0L
#else
#define NULL ((void *) 0)
#endif

typedef unsigned long size_t;

#endif
