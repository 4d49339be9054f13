#include <stdio.h>

int main(void) {
    FILE *file = fopen("data.txt", "r"); // error: fopen
}
