#include <iostream>
struct Node { int key; Node *next; };
int main() {
  Node *a = new Node{1, nullptr};
  a->next = new Node{2, nullptr};
  delete a;
  std::cout << a->key;
}
