program Numbers;
var r: real; i: integer;
begin
  i := -7; writeln(i div 2, ' ', i mod 3, ' ', abs(i), ' ', sqr(i), ' ', 2 * -3);
  r := 2.5; writeln(round(r), round(r + 1), round(-r), trunc(-r));
  writeln(r, r:10, r:8:3, r:0:0);
  writeln(i / 2, ' ', 1.5);
  writeln(sqrt(2):0:6, sin(pi / 6):7:3, cos(0):7:3, arctan(1):7:3, exp(1):7:3, ln(10):7:3);
  writeln(true:6, 'x':3, 'long':2, 12:1, 12:5, '|')
end.

// run:
// run: --access display
// prints: -3 -1 7 49 -6
// prints: 24-2-2
// prints:  2.5000000000000000E+000 2.50E+000   2.5003
// prints: -3.5000000000000000E+000  1.500000000E+00
// prints: 1.414214  0.500  1.000  0.785  2.718  2.303
// prints:   TRUE  xlong12   12|
