unsigned char low = 7;
printf("%d\n", low); // warning: this is run as pseudo-code

// prints: 7
