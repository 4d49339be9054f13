int x = 1;
void f(ref int p) { x = 10; p++ }
f(x);
print(x);

// prints: 11
