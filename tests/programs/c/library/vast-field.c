#include <stdio.h>

int main(void) {
    printf("%2000000000d", 1); // error: the output passed max-text
}
