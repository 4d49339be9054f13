void bump(int &n) { n++; }
int main() { int n = 0; bump(n + 1); } // warning: this is run as pseudo-code
