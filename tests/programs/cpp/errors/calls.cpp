#include <iostream>
void show(long) {}
void show(double) {}
void bump(int &n) { n++; }
void drop(int &) {}
int main() {
    show(1); // error: the call show(int) is ambiguous
    show("x"); // error: no function that is declared before this suits
    bump(2); // error: must be a variable of type int
    drop(3); // error: argument 1 of drop must be a variable
    int &loose; // error: a reference must be bound
}
