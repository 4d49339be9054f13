int main() {
  for (int i = 0; i < 7; i++)
    switch (i) {
      case 1: printf("a");
      case 5: printf("b"); break;
      default: printf(".");
      case 3: printf("c");
    }
}

// run: --case chain
// run: --case jump-table
// run: --case hash-table
// prints: ".cab.cc.cb.c"
