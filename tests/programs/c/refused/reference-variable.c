int x;
int &r = x; // error: only a parameter
