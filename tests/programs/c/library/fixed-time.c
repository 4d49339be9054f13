#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int main(void) {
    srand(time(NULL)); // warning: time always gives the same value
    printf("%d\n", rand() >= 0);
    // prints: 1
}
