#include <stdio.h>

int main(void) {
    printf("%ld\n", -1); // error: %ld needs a long, but is given an int
}
