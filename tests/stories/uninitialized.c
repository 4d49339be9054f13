#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    int *p;
    *p = 3;
}
