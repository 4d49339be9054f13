#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char line[32] = "one, two";
    char *copy = strdup(strcat(line, ",three"));
    for (char *word = strtok(line, ", "); word; word = strtok(NULL, ", ")) printf("<%s>", word);
    printf(" %s %s %zu\n", strchr(copy, 't'), strstr(copy, "th"), strlen(line));

    char *end;
    long number = strtol(" -0x1Fz", &end, 0);
    printf("%ld %s %d %g\n", number, end, atoi("12ab"), atof("1e3"));
    printf("%d %d %c\n", isalpha('a'), isdigit('7'), toupper('q'));
    free(copy);
}

// prints: <one><two><three> two,three three 3
// prints: -31 z 12 1000
// prints: 1024 2048 Q
