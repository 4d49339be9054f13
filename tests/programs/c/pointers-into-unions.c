#include <stdio.h>
#include <string.h>

union word {
    unsigned whole;
    unsigned char bytes[4];
    char text[4];
};

int main(void) {
    union word word = {0x04030201};
    printf("%d\n", word.bytes[word.whole % 4]);

    unsigned char *bytes = word.bytes;
    unsigned *whole = &word.whole;
    word.whole = 0x00434241;
    printf("%d %s %x\n", bytes[2], word.text, word.whole);

    strcpy(word.text, "abc");
    bytes[0]++;
    printf("%x\n", *whole);
}

// prints: 2
// prints: 67 ABC 434241
// prints: 636262
