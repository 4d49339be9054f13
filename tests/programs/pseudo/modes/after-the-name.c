int x = 1;
void f(int p by value-result) { x = 10; p++ }
f(x);
print(x);

// prints: 2
