#include <iostream>
int main() {
    std::string s = "ab";
    char &first = s[0]; // error: a reference to one character of a string is not supported
    const char *kept = s.c_str(); // error: keeping the pointer that `c_str` gives is not supported
    s.begin(); // error: the member `begin` of a string is not supported
}
