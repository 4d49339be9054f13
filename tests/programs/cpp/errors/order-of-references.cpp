#include <cstdio>
int bump(int &n) { return ++n; }
int main() {
    int row[2] = {}, i = 0;
    row[i] = bump(i);
    printf("%d%d\n", row[0], row[1]);
    printf("%d %d\n", bump(i), i); // warning: one of them may change i
}

// prints: 10
// prints: 2 2
