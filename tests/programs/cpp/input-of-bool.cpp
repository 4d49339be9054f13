// @input 1 0 2 x
#include <iostream>

int main() {
    for (int i = 0; i < 4; i++) {
        bool b = i % 2;
        std::cin >> b;
        std::cout << b << std::cin.fail() << (i < 3 ? ' ' : '\n');
        std::cin.clear();
    }
}

// prints: 10 00 11 01
