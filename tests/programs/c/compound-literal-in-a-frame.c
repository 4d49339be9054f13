#include <stdio.h>

struct pair { int left, right; };
int globals[16] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};

int nest(int depth) {
    struct pair *pair = &(struct pair) {depth, -depth};
    if (depth > 0) nest(depth - 1);
    return pair->left;
}

int main(void) {
    int sum = nest(3);
    for (int i = 0; i < 16; i++) sum += 10 * globals[i];
    printf("%d\n", sum);
}

// prints: 1363
