program P;
var a, b: integer;
begin
  a = 1;
  b := 2
  if a < b then writeln(a);
  else writeln(b);
  whlie a < 3 do a := a + 1;
  writeln((a + c);
end.
