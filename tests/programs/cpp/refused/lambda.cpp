#include <iostream>
int main() { auto one = [] { return 1; }; } // error: lambdas are not supported
