#include <stdio.h>

typedef struct node node;
typedef char small;
struct node { node *node; small small; double wide; };

int size(long small) { return sizeof(small); }

int main(void) {
    node first = { NULL, 3 };
    {
        node *node = &first;
        int other = 2, small = 5;
        small * other;
        printf("%d %d %d\n", node->small, small * other, (int) sizeof(node));
    }
    for (int small = 0; small < 2; small++) printf("%d ", small);
    small again = 'a';
    goto small;
small:
    printf("%c %d %d\n", again, size(0), (int) sizeof(small));
    return 0;
}

// prints: 3 10 8
// prints: 0 1 a 8 1
