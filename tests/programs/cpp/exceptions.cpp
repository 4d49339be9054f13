#include <iostream>
#include <stdexcept>
#include <string>
using namespace std;

struct Overdrawn { int by; double fee; };

void fail(int how) {
    switch (how) {
    case 0: throw 7;
    case 1: throw 'x';
    case 2: throw "literal";
    case 3: throw string("string");
    case 4: throw invalid_argument("bad " + to_string(how));
    case 5: throw Overdrawn{5, 0.5};
    case 6: throw 2.5;
    case 7: string("abc").at(3);
    case 8: stoi("none");
    }
}

int main() {
    for (int how = 0; how < 10; how++) {
        try {
            try {
                fail(how);
                cout << "nothing";
            } catch (int &n) {
                n++;
                throw;
            }
        } catch (long n) {
            cout << "long";
        } catch (int n) {
            cout << "int " << n;
        } catch (char c) {
            cout << c;
        } catch (const char *text) {
            cout << text;
        } catch (const string &text) {
            cout << text.size();
        } catch (Overdrawn e) {
            cout << e.by + e.fee;
        } catch (const out_of_range &e) {
            cout << "range: " << e.what();
        } catch (const exception &e) {
            cout << e.what();
        } catch (...) {
            cout << "something";
        }
        cout << endl;
    }
}

// prints: int 8
// prints: x
// prints: literal
// prints: 6
// prints: bad 4
// prints: 5.5
// prints: something
// prints: range: basic_string::at: __n (which is 3) >= this->size() (which is 3)
// prints: stoi
// prints: nothing
