#include <stdio.h>

int main(void) {
    double number;
    sscanf("1", "%f", &number); // error: %f stores a float, but its argument points to a double
}
