program Precision;
uses Math;
var r: real; s: single; e: extended; n: integer;
begin
  r := 0.7; s := 0.5; e := 0.7;
  writeln(r = 0.7, ' ', s = 0.5, ' ', e = 0.7, ' ', r < 0.7);
  n := 7; r := n / 3.0; writeln(r, n / 3);
  writeln(pi, e, sqrt(2), 1e30);
  writeln(trunc(ln(1000) / ln(10)), ' ', trunc(log2(8)), ' ', -2 ** 2, sin(pi));

  e := 1; n := 0;
  while 1 + e > 1 do begin e := e / 2; n := n + 1 end;
  writeln(n)
end.

// prints: FALSE TRUE TRUE TRUE
// prints: " 2.3333332538604736E+000 2.3333333333333335E+000\n"
// prints: " 3.14159265358979323851E+0000 6.99999999999999999989E-0001 1.41421356237309504876E+0000 1.00000000000000000002E+0030\n"
// prints: 3 3 -4-5.42101086242752217004E-0020
// prints: 64
