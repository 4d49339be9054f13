int a[3];
int i = 3;
a[i] = 1; // error: the index 3 is outside
