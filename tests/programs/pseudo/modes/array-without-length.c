int v[2] = {1, 2};
void g(int a[]) { a[0] = 5; print(v[0]) }
g(v);
print(v[0]);

// run: --pass value
// warning at line 2: no fixed length
// prints: 5
// prints: 5
