#include <iostream>
#include <stdexcept>
using namespace std;

struct Empty {};
void report(const exception &e) { cout << e.what() << endl; }

int main() {
    try { throw runtime_error("lost"); } catch (exception copy) { report(copy); }
    try { throw Empty(); } catch (Empty) { cout << "empty" << endl; }
    try {
        try { throw out_of_range("kept"); } catch (logic_error &e) { report(e); throw e; }
    } catch (out_of_range &) {
        cout << "as thrown" << endl;
    } catch (logic_error &e) {
        cout << "as declared: " << e.what() << endl;
    }
}

// prints: std::exception
// prints: empty
// prints: kept
// prints: as declared: kept
