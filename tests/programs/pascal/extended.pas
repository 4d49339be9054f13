program extended;
{@input q}
var x, angle: real; i: integer; s: string[8];
begin
  angle := 0;
  for i := 1 to 7 do begin angle := angle + 2 * pi / 14; writeln(angle) end;
  x := 0;
  for i := 1 to 5 do begin x := x * 1.1 - 0.3 / i + 2.7e-3; writeln(x) end;
  s := 'abc'; read(s[2]); writeln(s)
end.

// run:
// run: --access display
// prints:  4.4879895051282759E-001
// prints:  8.9759790102565518E-001
// prints:  1.3463968515384828E+000
// prints:  1.7951958020513104E+000
// prints:  2.2439947525641379E+000
// prints:  2.6927937030769655E+000
// prints:  3.1415926535897931E+000
// prints: -2.9730000000000001E-001
// prints: -4.7433000000000003E-001
// prints: -6.1906300000000003E-001
// prints: -7.5326930000000003E-001
// prints: -8.8589623000000006E-001
// prints: aqc
