program Widths;
var b: byte; c: cardinal; n, count: longint;
begin
  b := 1; c := 4294967295; n := -8; count := 33;
  writeln(not b, ' ', not (b or b), ' ', not n, ' ', not 200);
  writeln(c shl 4, ' ', n shr 1, ' ', 1 shl count, ' ', 1 shl 33, ' ', (c and n) shl 4);
  n := 100000; writeln(sqr(n), ' ', n * n)
end.

// prints: 254 254 7 -201
// prints: 4294967280 2147483644 2 8589934592 4294967168
// prints: 1410065408 10000000000
