#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int *square(int n) {
    int result = n * n;
    return &result;
}
int main(void) {
    int *p = square(3);
    printf("%d\n", *p);
    return 0;
}
