// Each conversion of sscanf, and strtol and its kin, on texts that are nearly numbers.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EACH(i, array) for (size_t i = 0; i < sizeof array / sizeof *array; i++)

const char *texts[] = {
    "", " ", "0", "-0", "+", "-", "- 1", "12 34", " \t\n7x", "0x", "0x1F", "0xg", "-0X1.8p1", "0x.p",
    "0x.8", "0x1p", "017", "089", "1e", "1e+", "1e+2x", "1.e-2", ".", "-.", ".5.5", "e5", ".e5", "inf",
    "infi", "-INFINITY!", "in", "nan", "nax", "-nan(1)", "4294967298", "9223372036854775808",
    "-9223372036854775809", "-18446744073709551615", "18446744073709551616", "1e400", "1e-400",
    "16777217.0000001", "0x1.00000000000008000001", "abc,def", "]-a", "%5", "zz",
};
const char *integer_formats[] = {"%ld", "%li", "%lu", "%lx", "%lo", "%1ld", "%2li", "%3lx", "%%%ld",
                                 "%*d%ld", "1%ld", " %ld "};
const char *real_formats[] = {"%lf", "%1lf", "%2lg", "%3le", "%4lf"};
const char *string_formats[] = {"%s", "%2s", "%c", " %c", "%3c", "%[a-z]", "%[^,]", "%[]-]", "%2[0-9-]",
                                "%*[^,],%s"};
int bases[] = {0, 2, 8, 10, 16, 36};

int main(void) {
    EACH(t, texts) {
        const char *text = texts[t];
        char format[32], *end;
        printf("\"%s\"\n", text);

        EACH(f, integer_formats) {
            long number = 99;
            int length = -1;
            sprintf(format, "%s%%n", integer_formats[f]);
            int count = sscanf(text, format, &number, &length);
            printf("%s %s: %d %ld %d\n", text, format, count, number, length);
        }
        EACH(f, real_formats) {
            double number = 99;
            int length = -1;
            sprintf(format, "%s%%n", real_formats[f]);
            int count = sscanf(text, format, &number, &length);
            printf("%s %s: %d %a %d\n", text, format, count, number, length);
        }
        EACH(f, string_formats) {
            char string[40] = "????";
            int count = sscanf(text, string_formats[f], string);
            printf("%s %s: %d [%s]\n", text, string_formats[f], count, string);
        }

        EACH(b, bases) {
            long number = strtol(text, &end, bases[b]);
            printf("%s %ld %lu %td\n", text, number, strtoul(text, NULL, bases[b]), end - text);
        }
        double real = strtod(text, &end);
        printf("%s %a %a %td %d\n", text, real, strtof(text, NULL), end - text, atoi(text));
    }
}
