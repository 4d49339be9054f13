int x = 1;
void f(value - result int p) { x = 10; p++ }
f(x);
print(x);

// prints: 2
