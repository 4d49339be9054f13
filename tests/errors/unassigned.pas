program P;
var n: integer;
  function f: integer; begin end;
begin
  writeln(n + n, f);
  writeln(1 div n)
end.
