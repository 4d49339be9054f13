#include <curses.h> // error: the header `curses.h` is not supported
struct point { int x; };
