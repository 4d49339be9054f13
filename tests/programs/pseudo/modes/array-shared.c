int v[2] = {1, 2};
void g(int a[2]) { a[0] = 5; print(v[0]) }
g(v);
print(v[0]);

// run:
// prints: 5
// prints: 5

// run: --pass value-result
// prints: 1
// prints: 5
