#include <string.h>

int main(void) {
    char name[4];
    strcpy(name, "four"); // error: element 4 of name
}
