#include <stdio.h>
int main(void) {
    if (1) { // error: this `{` is never closed
        puts("yes");
}
