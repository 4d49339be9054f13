int v[2] = {1, 2};
void g(value-result int a[2]) { a[0] = 5; print(v[0]) }
g(v);
print(v[0]);

// prints: 1
// prints: 5
