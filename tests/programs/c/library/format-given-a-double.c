#include <stdio.h>

int main(void) {
    printf("%d\n", 2.5); // error: %d needs an int, but is given a double
}
