#include <iostream>
struct Node {
    int value;
    Node(int v) : value(v) {} // error: member functions are not supported
};
