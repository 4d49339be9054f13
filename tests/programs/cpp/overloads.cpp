#include <cmath>
#include <iostream>
#include <string>
using namespace std;

enum Suit { Clubs, Hearts };
enum class Light { Red, Green = Red + 5 };

void show(int) { cout << "int "; }
void show(double) { cout << "double "; }
void show(char) { cout << "char "; }
void show(bool) { cout << "bool "; }
void show(const char *) { cout << "chars "; }
void show(const string &) { cout << "string "; }
void show(Suit) { cout << "suit "; }
void show(int *) { cout << "pointer "; }
int area(int width, int height = 2);
int area(int width, int height) { return width * height; }

// The library's template fits doubles better than this does.
int max(int a, int b) { cout << "mine "; return a > b ? a : b; }

int main() {
    short small = 1;
    int n = 0;
    show(1); show(1.5f); show('a'); show(small); show(1 < 2); show('a' + 1);
    show("text"); show(string("text")); show(Hearts); show(&n); show(!n); show(n ? 'a' : 'b');
    cout << area(3) << area(3, 3) << endl;

    cout << max(1, 2) << ' ' << max(1.5, 2.5) << ' ' << abs(-2.5) << ' ' << sizeof(sqrt(2.0f)) << endl;
    cout << sizeof('a') << sizeof(1 < 2) << ' ' << static_cast<double>(7) / 2 << ' ' << int(2.9) << char(65) << endl;

    Light light = Light::Green;
    cout << static_cast<int>(light) << (light == Light::Red) << Suit::Hearts << endl;
}

// prints: int double char int bool int chars string suit pointer bool char 69
// prints: mine 2 2.5 2.5 4
// prints: 11 3.5 2A
// prints: 501
