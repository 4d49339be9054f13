#include <iostream>
using namespace std;
int main() { vector<int> v; } // error: containers are not supported
