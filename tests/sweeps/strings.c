// <ctype.h> on every character, and <string.h> on every pair of some strings.
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define EACH(i, array) for (size_t i = 0; i < sizeof array / sizeof *array; i++)

char strings[][8] = {"", "a", "A", "ab", "abab", "b,a,,c", ",", "zebra", "é"};

long place(const void *found, const char *string) {
    return found ? (const char *) found - string : -1;
}

void dump(const char *bytes) {
    for (int i = 0; i < 16; i++) printf("%02hhx", bytes[i]);
    putchar('\n');
}

int main(void) {
    for (int c = -128; c < 256; c++) {
        printf("%d %d %d %d %d %d %d ", isalnum(c), isalpha(c), isascii(c), isblank(c), iscntrl(c),
               isdigit(c), isgraph(c));
        printf("%d %d %d %d %d %d %d %d\n", islower(c), isprint(c), ispunct(c), isspace(c), isupper(c),
               isxdigit(c), tolower(c), toupper(c));
    }

    EACH(i, strings) EACH(j, strings) {
        char *a = strings[i], *b = strings[j], to[16];
        printf("%d %d %zu %zu ", strcmp(a, b), strcasecmp(a, b), strspn(a, b), strcspn(a, b));
        printf("%ld %ld %ld %ld\n", place(strchr(a, *b), a), place(strrchr(a, *b), a),
               place(strstr(a, b), a), place(strpbrk(a, b), a));

        for (size_t n = 0; n < 7; n += 2) {
            printf("%d %d %d %zu %ld ", strncmp(a, b, n), strncasecmp(a, b, n), memcmp(a, b, n),
                   strnlen(a, n), place(memchr(a, *b, n), a));
            dump(strncpy(memset(to, '#', sizeof to), a, n));
            dump(strncat(strcpy(to, a), b, n));
            memmove(to + n / 2, to + 1, n);
            dump(to);
        }

        for (char *token = strtok(strcpy(to, a), b); token; token = strtok(NULL, b)) puts(token);
    }
}
