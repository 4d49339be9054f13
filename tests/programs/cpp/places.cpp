// A comma and `?:` give a place if their operands are places, and `x++` never does.
#include <iostream>
using namespace std;

struct Point { int x, y; };

void show(const int &seen, int &changed) { changed = 50; cout << seen << ' '; changed = 1; }
void kind(int &) { cout << "variable "; }
void kind(const int &) { cout << "value "; }

int main() {
    int row[3] = {1, 2, 3}, other[3] = {4, 5, 6}, x = 1, n = 0;
    cout << sizeof(0, row) << ' ' << sizeof(true ? row : row) << ' ' << sizeof(n ? row : other) << endl;
    cout << (n ? row : other)[1] << (n++, row)[2] << *(n ? row : other) << (n ? "ab" : "cd") << endl;

    show((0, x), x);
    show((n++, x), x);
    show(true ? x : x, x);
    show(n ? x : n, x);
    show(true ? x : 0, x);
    kind(x++);
    kind(++x);
    cout << x << endl;

    Point p = {1, 2}, q = {3, 4};
    const int &y = (n ? p : q).y;
    (n ? p : q).y = 9;
    Point copy = n ? q : Point{5, 6};
    cout << y << copy.x << endl;
}

// prints: 12 12 12
// prints: 531ab
// prints: 50 50 50 50 1 value variable 3
// prints: 93
