#include <iostream>
int main() { std::cout << sizeof('a') << '\n'; }

// prints: 1
