#include <stdlib.h>

int main(void) {
    abort(); // error: the program aborts here
}
