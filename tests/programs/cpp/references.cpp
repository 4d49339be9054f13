#include <iostream>
using namespace std;

struct Point { int x, y; };
int total = 1;

void exchange(int &a, int &b) { int kept = a; a = b; b = kept; }
void move(Point &p, const int &by = 1) { p.x += by; }
int &larger(int &a, int &b) { return a > b ? a : b; }
void advance(int *&p) { p++; }
int sum(const int (&row)[3]) { int total = ::total; for (int n : row) total += n; return total; }

int main() {
    int a = 1, b = 2;
    int &alias = a;
    exchange(alias, b);
    larger(a, b) = 10;
    cout << a << ' ' << b << ' ' << (&alias == &a) << endl;

    Point p{3, 4};
    move(p);
    move(p, a + 1);
    const Point &seen = p;
    cout << seen.x << endl;

    int row[] = {1, 2, 3};
    for (auto &n : row) n *= 2;
    int *cursor = row;
    advance(cursor);
    cout << *cursor << ' ' << sum(row) << endl;

    swap(row[0], row[2]);
    cout << row[0] << ' ' << max(a, b) << ' ' << min(2.5, 1.5) << endl;
}

// prints: 10 1 1
// prints: 15
// prints: 4 13
// prints: 6 10 1.5
