for (const v of a) print(v) // error: `for ... of`
