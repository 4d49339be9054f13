/* Patterns for blocks, with a blank line between two. In one block, each $T is the same integer
   type, and each $N the same count from 1 to 8. Each $E is another integer expression, each $C
   another condition, and each $S another string literal of at most 12 characters. */

/* A list that is built at either end, filtered, reversed and freed. */
struct node { $T value; struct node *next; } *head = NULL, **link;
for (int i = 0; i < $N; i++) {
    struct node *node = malloc(sizeof(struct node));
    node->value = $E + 0ul + i * 37;
    for (link = &head; *link && $C; link = &(*link)->next) {}
    node->next = *link;
    *link = node;
}
for (link = &head; *link != NULL;) {
    struct node *node = *link;
    if (node->value % 3 == 0) *link = node->next, free(node); else link = &node->next;
}
struct node *reversed = 0, *next;
for (; head; head = next) next = head->next, head->next = reversed, reversed = head;
for (; reversed; reversed = next) {
    printf("%lld ", (long long) reversed->value);
    next = reversed->next;
    free(reversed);
}

/* A ring that is linked both ways, with a sentinel on the stack. */
struct ring { struct ring *before, *after; $T value; } ends = {&ends, &ends, 0};
for (int i = 0; i < $N; i++) {
    struct ring *at = $C ? &ends : ends.after, *node = (struct ring *) malloc(sizeof *node);
    *node = (struct ring) {at, at->after, $E ^ i};
    at->after->before = node;
    at->after = node;
}
while (ends.before != &ends) {
    struct ring *last = ends.before;
    hash = hash * 31 + last->value;
    ends.before = last->before;
    free(last);
}

/* An array that grows, and then shrinks. */
$T *items = NULL;
size_t length = 0, capacity = 0;
while (length < $N * 2) {
    if (length == capacity) items = realloc(items, (capacity = capacity * 2 + 1) * sizeof *items);
    items[length] = $E * (length + 1ul);
    length++;
}
memmove(items + 1, items, (length - 1) * sizeof($T));
items = realloc(items, $N * sizeof($T));
for ($T *p = items + $N; p > items;) hash = hash * 31 + *--p;
free(items);

/* A ragged array. */
$T **rows = malloc($N * sizeof($T *));
for (int i = 0; i < $N; i++) {
    rows[i] = calloc(i + 1, sizeof **rows);
    rows[i][(unsigned) $E % (i + 1)] = $E;
}
for (int i = 0; i < $N; free(rows[i++]))
    for (int j = 0; j <= i; j++) hash = hash * 31 + *(*(rows + i) + j);
free(rows);

/* A search tree. */
Tree *root = NULL;
srand($E);
for (int i = 0; i < $N; i++) root = insert(root, rand() % 100);
walk(root, show);
walk(root, &release);
putchar('\n');

/* Arrays of variable length. */
int height = 1 + ($E & 3), width = $N;
$T grid[height][width], last[width];
for (int i = 0; i < height; i++)
    for (int j = 0; j < width; j++) grid[i][j] = $E + 10ul * i + j;
memcpy(last, grid[height - 1], sizeof last);
for (int j = 0; j < width; j++) hash = hash * 31 + last[j];
printf("%zu %zu\n", sizeof grid, sizeof grid[0]);

/* Sorting and searching records. */
struct { int key; $T rest[$N]; } records[$N + 1] = {{0}}, *found;
for (size_t i = 0; i < COUNT(records); i++) records[i].key = rand() % 5, records[i].rest[0] = i;
qsort(records, COUNT(records), sizeof records[0], by_key);
for (size_t i = 0; i < COUNT(records); i++) printf("%d:%d ", records[i].key, (int) records[i].rest[0]);
int key = $E & 3;
found = bsearch(&key, records, COUNT(records), sizeof *records, by_key);
printf("%ld\n", found ? found - records : -1);

/* The bytes of numbers. */
$T numbers[3] = {$E, $E, $E};
unsigned char *bytes = (unsigned char *) numbers;
bytes[(unsigned) $E % sizeof numbers] = $E;
memset(&numbers[2], $E, 1);
void *untyped = numbers;
for (size_t i = 0; i < sizeof numbers; i++) printf("%02x", bytes[i]);
printf(" %llu\n", (unsigned long long) (($T *) untyped)[1]);

/* Building a string, and changing it in place. */
char text[48] = $S, *copy;
strcat(text, $S);
strncat(text, $S, $N);
copy = strdup(text);
for (char *p = text, *q = text + strlen(text); p < q; p++) {
    char c = *--q;
    *q = isupper(*p) ? tolower(*p) : toupper(*p);
    *p = c;
}
printf("[%s] [%s] %zu %d\n", text, copy, strlen(text), SIGN(strcmp(text, copy)));
free(copy);

/* Searching a string, and splitting it. */
char text[] = $S $S $S;
const char *part = strstr(text, "ab"), *last = strrchr(text, 'a');
printf("%s %ld %zu %zu\n", part ? part : "none", last ? last - text : -1, strcspn(text, $S), sizeof text);
for (char *word = strtok(text, " ,"); word; word = strtok(NULL, " ,")) printf("<%s %d>", word, atoi(word));
puts("");

/* An array of strings, sorted by insertion. */
const char *words[] = {$S, $S, $S, $S};
char table[4][16];
for (int i = 0; i < 4; i++) {
    int j = i;
    for (; j > 0 && strcmp(table[j - 1], words[i]) > 0; j--) strcpy(table[j], table[j - 1]);
    char *to = table[j];
    for (const char *from = words[i]; (*to++ = *from++);) {}
}
for (char (*row)[16] = table; row != table + 4; row++) printf("%-13s|", *row);
puts(words[$E & 3]);

/* Numbers to text and back. */
char text[64], *end;
int length = snprintf(text, $N * 8, "%d %x %.3f", (int) $E, (unsigned) $E, (short) $E / 7.0);
int first = 0;
unsigned second = 0;
double third = 0;
int count = sscanf(text, "%d %x %4lf", &first, &second, &third);
long again = strtol(text, &end, 10);
printf("%d %d %d %u %g %ld %d\n", length, count, first, second, third, again, (int) (end - text));

/* Pointers to the members of a union, which outlast each other's turns. */
union { unsigned long whole; $T parts[8 / sizeof($T)]; unsigned char bytes[8]; } word = {$E};
$T *part = word.parts;
unsigned char *byte = &word.bytes[word.whole % 8];
word.whole ^= $E;
*byte += *part & 15;
part[0] = $E;
printf("%d %lx %lld\n", *byte, word.whole, (long long) *part);

/* An enumeration, and a union with a tag. */
enum kind { WHOLE = $N, REAL, TEXT = -1 };
struct { enum kind kind; union { $T whole; double real; const char *text; } as; } value, copy;
value.as.text = $S;
value.kind = $C ? TEXT : $C ? WHOLE : REAL;
if (value.kind == WHOLE) value.as.whole = $E;
if (value.kind == REAL) value.as.real = $E / 3.0;
copy = value;
switch (copy.kind) {
case WHOLE: printf("%lld\n", (long long) copy.as.whole); break;
case REAL: printf("%g\n", copy.as.real); break;
default: puts(copy.as.text);
}
