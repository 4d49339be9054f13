// @input 12 apples, 2.5
// @input the second line
// @input x
#include <stdio.h>

int main(void) {
    int count, number = 0;
    char fruit[10], line[8];
    double price;

    printf("%d\n", scanf("%d %9[a-z],%lf ", &count, fruit, &price));
    printf("%d %s %.2f\n", count, fruit, price);
    ungetc(getchar() - 32, stdin);
    for (int i = 0; i < 3; i++) printf("[%s]", fgets(line, sizeof line, stdin));

    printf("%d ", scanf("%d", &number));
    printf("%c ", getchar());
    printf("%d ", scanf("%d", &number));
    printf("%d\n", feof(stdin));
}

// prints: 3
// prints: 12 apples 2.50
// prints: [The sec][ond lin][e
// prints: ]0 x -1 1
