// `throw;` passes on what its handler caught, whatever has been thrown since.
#include <iostream>
using namespace std;

struct Fault { int code, line; };

void swallow() {
    try { throw Fault{2, 20}; } catch (...) {}
    try { throw 2; } catch (int) {}
}

int main() {
    try {
        try { throw Fault{1, 10}; } catch (Fault f) { f.code = 7; swallow(); throw; }
    } catch (Fault f) { cout << f.code; }
    try {
        try { throw Fault{3, 30}; } catch (...) { swallow(); { int n = 0; if (n == 0) throw; } }
    } catch (Fault f) { cout << f.code; }
    try {
        try { throw Fault{4, 40}; } catch (Fault &) { swallow(); throw; }
    } catch (Fault f) { cout << f.code; }
    try {
        try { throw Fault{4, 40}; } catch (Fault &f) { f.code++; swallow(); throw; }
    } catch (Fault f) { cout << f.code; }
    try {
        try { throw 6; } catch (int) { swallow(); throw; }
    } catch (int n) { cout << n << endl; }
}

// prints: 13456
