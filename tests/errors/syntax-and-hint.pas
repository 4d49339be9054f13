program P;
var a: integer;
begin
  a := 1 + * 2;
  if a > 0 and a < 5 then writeln;
  writeln("text")
end.
