/* A string is an array that ends in '\0'. To assign a pointer shares it; to copy it takes a loop. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *duplicate(const char *from) {
    char *copy = malloc(strlen(from) + 1);
    char *to = copy;
    while (*from != '\0')
        *to++ = *from++;
    /* @copied */
    *to = '\0';
    return copy;
}

int main(void) {
    char word[] = "cat";
    char *alias = word;
    char *own = duplicate(word);

    alias[0] = 'b';
    /* @changed */
    printf("%s %s %s\n", word, alias, own);
    free(own);
    return 0;
}
