#include <stdio.h>

int main(void) {
    int number = 0;
    sscanf("1", "%d", number); // error: %d needs the address of a variable
}
