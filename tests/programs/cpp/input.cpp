// @input 3 2.5 word
// @input a whole line
// @input 10 20 x 30
#include <iostream>
#include <string>

int main() {
    int n;
    double x;
    char initial;
    std::string rest, line;
    std::cin >> n >> x >> initial >> rest;
    std::cin.ignore();
    std::getline(std::cin, line);
    std::cout << n * x << ' ' << initial << ' ' << rest << ' ' << line << '\n';

    int sum = 0;
    while (std::cin >> n) sum += n;
    std::cout << sum << ' ' << n << ' ' << std::cin.fail() << std::cin.eof() << '\n';

    std::cin.clear();
    char word[5];
    std::cin >> word >> n;
    std::cout << word << n;
    if (!(std::cin >> n)) std::cout << ' ' << n << std::cin.eof() << '\n';
}

// prints: 7.5 w ord a whole line
// prints: 30 0 10
// prints: x30 301
