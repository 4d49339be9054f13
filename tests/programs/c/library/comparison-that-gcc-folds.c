#include <stdio.h>
#include <string.h>

const char global[] = "apple";

int main(void) {
    char variable[] = "apple";
    const char constant[] = "apple";
    const char *pointer = "apple";

    printf("%d %d\n", strcmp(variable, "zebra"), strcmp(pointer, "zebra"));
    printf("%d %d %d\n", strcmp("apple", "zebra"), strcmp(constant, "zebra"), strcmp("zebra", global));
    printf("%d %d\n", strncmp("apple", "zebra", 3), memcmp("apple", "zebra", 3));
}

// prints: -25 -25
// prints: -1 -1 1
// prints: -25 -1
