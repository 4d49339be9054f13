#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    char word[3];
    strncpy(word, "cat", 3);
    printf("%s\n", word);
    return 0;
}
