// Old C would take the last line for a declaration, but its author means a call.
int x = 1;
void show() { printf("%d\n", x); }
show();

// run: --lang c
// prints: 1
