program p;
var n: integer;
begin read(n); write(n) end.

// run: --input x
// error at line 3: the input has `x` where a value of type integer is read

// run:
// warning at line 3: input has run out
// prints: "0"
