/* Strings and bytes. */

#ifndef _STRING_H
#define _STRING_H 1

#include <bits/size.h>

#endif
