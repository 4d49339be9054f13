program Gcd;
var a, b: integer;
begin
  a := 12;
  b := 18;
  while a <> b do
    if a > b then
      a := a - b
    else
      b := b - a;
  repeat
    a := a div 2
  until odd(a);
  writeln(b, ' ', a)
end.
