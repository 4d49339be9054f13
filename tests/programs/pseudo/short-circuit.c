int noisy(int n) { printf("%d ", n); return n; }
int main() {
  if (noisy(0) && noisy(1)) printf("never ");
  if (noisy(2) || noisy(3)) printf("done\n");
}

// prints: 0 2 done
