#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    const char *s = "hello";
    char *d = malloc(strlen(s));
    strcpy(d, s);
    puts(d);
}
