#include <iostream>
void show(long) {}
void show(double) {}
void bump(int &n) { n++; }
int main() {
    show(1); // error: the call show(int) is ambiguous
    show("x"); // error: no function that is declared before this suits
    bump(2); // error: must be a variable of type int
    int &loose; // error: a reference must be bound
}
