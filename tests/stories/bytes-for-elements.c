#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    int n = 10;
    int *a = malloc(n);
    for (int i = 0; i < n; i++) a[i] = i;
}
