#include <iostream>
using namespace std;

int announce(int n) { cout << "made " << n << ", "; return n; }

constexpr int size = 2;
int early = announce(1);
int table[::size + 1];
struct Empty {};

int count() {
    static int calls = announce(early + 1);
    return ++calls;
}

int main() {
    int a(3), b{}, c = int();
    bool flag = a;
    count();
    cout << count() << a << b << c << flag << sizeof table << sizeof(Empty) << endl;

    ++(++a);
    (a > b and not c ? b : c) = 9;
    (c = 1) += 2;
    cout << a << b << c << endl;
}

// prints: made 1, made 2, 43001121
// prints: 593
