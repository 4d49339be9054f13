#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    int n = 2147483647;
    n = n + 1;
}
