int x = 1;
void f(int &p) { x = 10; p++ }
f(x);
print(x);

// prints: 11
