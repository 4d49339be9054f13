// An operator of strings is a function, which takes a variable by reference.
#include <iostream>
#include <string>
using namespace std;

int calls = 0;
string grow(string &s) { s += "x"; return s; }
string next_number() { return to_string(++calls); }

int main() {
    string s = "a";
    cout << s + grow(s) << ' ' << grow(s) + s << ' ' << s + "-" + grow(s) << endl;
    cout << next_number() + next_number() + next_number() << ' ' << (s == grow(s)) << endl;
}

// prints: axax axxaxx axxx-axxx
// prints: 321 1
