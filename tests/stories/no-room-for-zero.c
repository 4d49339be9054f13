#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    char *s = malloc(strlen("cat"));
    strcpy(s, "cat");
}
