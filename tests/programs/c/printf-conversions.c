void main() {
  printf("%.1E %.1e 5%%g\n", 1500.0, 1500.0);
  printf("%4lx %x %u\n", 255, -2, -1);
  printf("%g %g %g\n", 0.5, 3000000.0, 0.00004);
}
// run:
// prints: 1.5E+03 1.5e+03 5%g
// prints:   ff fffffffe 4294967295
// prints: 0.5 3e+06 4e-05
