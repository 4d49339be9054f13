/* The functions of C's library, which the checker knows whatever a program includes. No macro or
   typedef is used, since none may be defined. */

/* <stdio.h> */
int printf(const char *format, ...);
int fprintf(struct _IO_FILE *stream, const char *format, ...);
int sprintf(char *to, const char *format, ...);
int snprintf(char *to, unsigned long size, const char *format, ...);
int puts(const char *string);
int fputs(const char *string, struct _IO_FILE *stream);
int putchar(int c);
int putc(int c, struct _IO_FILE *stream);
int fputc(int c, struct _IO_FILE *stream);
unsigned long fwrite(const void *from, unsigned long size, unsigned long count, struct _IO_FILE *stream);
int fflush(struct _IO_FILE *stream);
void setbuf(struct _IO_FILE *stream, char *buffer);
int setvbuf(struct _IO_FILE *stream, char *buffer, int mode, unsigned long size);
void perror(const char *prefix);
int scanf(const char *format, ...);
int fscanf(struct _IO_FILE *stream, const char *format, ...);
int sscanf(const char *from, const char *format, ...);
int getchar(void);
int getc(struct _IO_FILE *stream);
int fgetc(struct _IO_FILE *stream);
int ungetc(int c, struct _IO_FILE *stream);
char *fgets(char *to, int size, struct _IO_FILE *stream);
char *gets(char *to);
int feof(struct _IO_FILE *stream);
int ferror(struct _IO_FILE *stream);

/* <string.h> */
unsigned long strlen(const char *string);
unsigned long strnlen(const char *string, unsigned long limit);
char *strcpy(char *to, const char *from);
char *strncpy(char *to, const char *from, unsigned long count);
char *strcat(char *to, const char *from);
char *strncat(char *to, const char *from, unsigned long limit);
char *strdup(const char *string);
char *strndup(const char *string, unsigned long limit);
int strcmp(const char *left, const char *right);
int strncmp(const char *left, const char *right, unsigned long limit);
int strcasecmp(const char *left, const char *right);
int strncasecmp(const char *left, const char *right, unsigned long limit);
char *strchr(const char *string, int c);
char *strrchr(const char *string, int c);
char *strstr(const char *string, const char *part);
char *strpbrk(const char *string, const char *set);
unsigned long strspn(const char *string, const char *set);
unsigned long strcspn(const char *string, const char *set);
char *strtok(char *string, const char *separators);
void *memcpy(void *to, const void *from, unsigned long count);
void *memmove(void *to, const void *from, unsigned long count);
void *memset(void *to, int byte, unsigned long count);
int memcmp(const void *left, const void *right, unsigned long count);
void *memchr(const void *bytes, int byte, unsigned long count);

/* <ctype.h> */
int isalnum(int c);
int isalpha(int c);
int isascii(int c);
int isblank(int c);
int iscntrl(int c);
int isdigit(int c);
int __isdigit(int c);
int isgraph(int c);
int islower(int c);
int isprint(int c);
int ispunct(int c);
int isspace(int c);
int isupper(int c);
int isxdigit(int c);
int tolower(int c);
int toupper(int c);

/* <stdlib.h> */
void *malloc(unsigned long size);
void *calloc(unsigned long count, unsigned long size);
void *realloc(void *block, unsigned long size);
void free(void *block);
void exit(int status);
void abort(void);
int atoi(const char *string);
long atol(const char *string);
long long atoll(const char *string);
double atof(const char *string);
long strtol(const char *string, char **end, int base);
long long strtoll(const char *string, char **end, int base);
unsigned long strtoul(const char *string, char **end, int base);
unsigned long long strtoull(const char *string, char **end, int base);
double strtod(const char *string, char **end);
float strtof(const char *string, char **end);
int abs(int n);
long labs(long n);
long long llabs(long long n);
int rand(void);
void srand(unsigned seed);
void qsort(void *base, unsigned long count, unsigned long size,
           int (*compare)(const void *, const void *));
void *bsearch(const void *key, const void *base, unsigned long count, unsigned long size,
              int (*compare)(const void *, const void *));

/* <assert.h> */
void __assert_fail(const char *condition);

/* <time.h> */
long time(long *to);
long clock(void);
double difftime(long end, long start);

/* <math.h> */
double fabs(double x);
double floor(double x);
double ceil(double x);
double round(double x);
double trunc(double x);
double rint(double x);
double sqrt(double x);
double cbrt(double x);
double exp(double x);
double exp2(double x);
double log(double x);
double log2(double x);
double log10(double x);
double sin(double x);
double cos(double x);
double tan(double x);
double asin(double x);
double acos(double x);
double atan(double x);
double sinh(double x);
double cosh(double x);
double tanh(double x);
double pow(double x, double y);
double atan2(double x, double y);
double hypot(double x, double y);
double fmod(double x, double y);
double fmin(double x, double y);
double fmax(double x, double y);
double copysign(double x, double y);
long lround(double x);
double nan(const char *tag);
float fabsf(float x);
float floorf(float x);
float ceilf(float x);
float roundf(float x);
float truncf(float x);
float rintf(float x);
float sqrtf(float x);
float cbrtf(float x);
float expf(float x);
float exp2f(float x);
float logf(float x);
float log2f(float x);
float log10f(float x);
float sinf(float x);
float cosf(float x);
float tanf(float x);
float asinf(float x);
float acosf(float x);
float atanf(float x);
float sinhf(float x);
float coshf(float x);
float tanhf(float x);
float powf(float x, float y);
float atan2f(float x, float y);
float hypotf(float x, float y);
float fmodf(float x, float y);
float fminf(float x, float y);
float fmaxf(float x, float y);
float copysignf(float x, float y);
long lroundf(float x);
float nanf(const char *tag);
long long llround(double x);
double ldexp(double x, int exponent);
double frexp(double x, int *exponent);
double modf(double x, double *whole);
int isnan(double x);
int isinf(double x);
int isfinite(double x);
