// The command line has only the name of the program.
#include <stdio.h>

int main(int argc, char *argv[]) { printf("%d %d\n", argc, argv[1] == NULL); }

// prints: 1 1
