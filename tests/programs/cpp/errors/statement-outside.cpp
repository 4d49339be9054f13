int x = 5;
int &r = x;
r++; // error: a statement cannot stand outside a function
