#include <stdio.h>

int main(void) { print(7 / 2); } // warning: this is run as pseudo-code

// prints: 3
