#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    char *s = "cat";
    s[0] = 'b';
}
