int n = 0, sum = 0;
do {
  n++;
  if (n == 2) continue;
  if (n > 4) break;
  sum += n;
} while (n < 9);
print(n, sum);

// prints: 5 8
