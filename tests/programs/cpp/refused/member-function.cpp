#include <iostream>
struct Counter {
    int n;
    void bump() { n++; } // error: member functions are not supported
};
