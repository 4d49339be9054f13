#include <stdio.h>

int main(void) {
    printf("%c\n", "é"[0]); // warning: a byte that is not UTF-8
    // prints: �
}
