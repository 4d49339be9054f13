#include <string>
int main() {
    std::string s = "ab";
    s[2] = 'c'; // error: the index 2 is outside a string of length 2
}
