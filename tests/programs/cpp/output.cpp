#include <iomanip>
#include <iostream>
using namespace std;

int noisy() { cout << "[called]"; return 7; }

int main() {
    cout << 1.0 / 3 << ' ' << 1e10 << ' ' << 100000.0 << ' ' << 2.5f << ' ' << true << ' ' << noisy() << '\n';
    cout << setw(5) << 42 << 42 << left << setw(4) << "a" << '|' << right << setfill('*') << setw(3) << 'x' << endl;
    cout << hex << 255 << ' ' << -1 << ' ' << showbase << uppercase << 255 << ' ' << oct << 8 << dec << nouppercase << endl;
    cout << fixed << setprecision(2) << 3.14159 << ' ' << scientific << 1234.5 << defaultfloat << ' ' << 1234.5 << endl;
    cout << boolalpha << (1 > 2) << ' ' << showpos << internal << setw(5) << 5 << noshowpos << endl;

    cout.setf(ios::fixed | ios::showpoint);
    cout.precision(1);
    cout.put('=') << 2.0 << ' ' << 18446744073709551615UL << ' ' << (unsigned char) 66 << flush << endl;
}

// prints: 0.333333 1e+10 100000 2.5 1 [called]7
// prints:    4242a   |**x
// prints: ff ffffffff 0XFF 010
// prints: 3.14 1.23e+03 1.2e+03
// prints: false +***5
// prints: =2.0 18446744073709551615 B
