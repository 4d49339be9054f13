#include <stdio.h>

int main(void) {
    printf("%d %d\n", 1); // error: printf has no argument left for %d
}
