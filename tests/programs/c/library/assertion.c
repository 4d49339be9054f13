#include <assert.h>

int main(void) {
    int count = 1;
    assert(count == 1);
    assert(count == 2); // error: this assertion does not hold
}
