int v[2] = {1, 2};
void g(value int a[]) { a[0] = 5; print(v[0]) } // error: needs a length
g(v);
print(v[0]);
