/* Time, which stands still here. */

#ifndef _TIME_H
#define _TIME_H 1

#include <bits/size.h>

typedef long time_t;
typedef long clock_t;

#define CLOCKS_PER_SEC 1000000L

#endif
