#include <iostream>
#include <string>

struct Node { int value; Node *next; };
using List = Node *;

Node pair(int value) { return {value, nullptr}; }

int main() {
    List head = nullptr;
    for (int i = 1; i <= 3; i++) head = new Node{i, head};
    while (head != nullptr) {
        Node *rest = head->next;
        std::cout << head->value;
        delete head;
        head = rest;
    }

    const int rows = 2;
    int **grid = new int *[rows];
    for (int i = 0; i < rows; i++) grid[i] = new int[i + 2]();
    auto one = new double(1.5);
    int *some = new int[3]{7, 8};
    auto *word = new std::string("heap");
    std::cout << ' ' << grid[1][2] << *one << some[1] << some[2] << *word << word->size() << pair(5).value << std::endl;

    for (int i = 0; i < rows; i++) delete[] grid[i];
    delete[] grid;
    delete[] some;
    delete one;
    delete word;
    delete head;
}

// prints: 321 01.580heap45
