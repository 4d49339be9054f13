#include <iostream>
using namespace std;

int i = 0;
int step() { cout << 's'; return ++i; }
int last() { cout << 'l'; return 3; }

int main() {
    int row[4] = {};
    row[last()] = step();
    row[i] = step();
    row[i++] = i;
    cout << row[0] << row[1] << row[2] << row[3] << endl;
    cout << i++ << i++ << step() << i << endl;
}

// prints: sls0221
// prints: 34s66
