#include <stdio.h>
int main(void) { return ({ int n = 0; n; }); } // error: statement expressions are not supported
