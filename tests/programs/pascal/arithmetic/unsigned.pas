program Wide;
var q: qword; c: cardinal; r: real;
begin
  writeln(high(qword) mod 10, ' ', high(uint64) div 1000000000000);
  q := 18446744073709551615; dec(q);
  writeln(q, ' ', q > 5, ' ', q shr 60, ' ', odd(q));
  r := q; writeln(r);
  c := 4294967295; writeln(c * c, ' ', 1 - c, ' ', qword(-1), ' ', -9223372036854775808)
end.

// prints: 5 18446744
// prints: 18446744073709551614 TRUE 15 FALSE
// prints: " 1.8446744073709552E+019\n"
// prints: 18446744065119617025 -4294967294 18446744073709551615 -9223372036854775808
