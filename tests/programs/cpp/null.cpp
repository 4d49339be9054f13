// `NULL` is an integer, unlike `nullptr`.
#include <cstdio>
#include <iostream>
using namespace std;

int *none() { return NULL; }

int main() {
    int n = 1, *p = NULL, *q = n ? NULL : &n;
    void (*f)() = NULL;
    cout << NULL << ' ' << nullptr << ' ' << sizeof(NULL) << ' ';
    cout << (p == NULL) << (NULL != q) << (none() == NULL) << (f == NULL) << endl;
}

// prints: 0 nullptr 8 1011
