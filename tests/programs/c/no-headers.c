// A slide often leaves out the headers.
struct cell { bool is_last; struct cell *next; };

int main(void) {
  struct cell only = {true, NULL};
  printf("%d %d\n", only.is_last, INT_MAX);
}

// run: --lang c
// prints: 1 2147483647
