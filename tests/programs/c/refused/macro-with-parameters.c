#define SQ(x) x*x // error: macros with parameters
