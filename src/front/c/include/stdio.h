/* Input and output. The only streams are the standard three, each a small number. */

#ifndef _STDIO_H
#define _STDIO_H 1

#include <bits/size.h>

typedef struct _IO_FILE FILE;

#define stdin ((struct _IO_FILE *) 1)
#define stdout ((struct _IO_FILE *) 2)
#define stderr ((struct _IO_FILE *) 3)

#define EOF (-1)
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#endif
