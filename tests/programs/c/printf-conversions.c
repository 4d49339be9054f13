void main() {
  printf("%.1E %.1e 5%%g\n", 1500.0, 1500.0);
  printf("%4lx\n", 255); // warning: `%x` does not print a negative number as C does
  printf("%g\n", 0.5); // warning: `%g` does not print a very large or small number
}
// run:
// prints: 1.5E+03 1.5e+03 5%g
// prints:   ff
// prints: 0.5
