#include <string.h>

int main(void) {
    char text[] = "overlap";
    strcpy(text, text + 1); // error: strcpy copies between places that overlap
}
