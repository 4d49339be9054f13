int total = 1, Total = 2;
print(total, Total);

// prints: 1 2
