program Shared;
var x, y, z: integer;
  function Twice(n: integer): integer;
  begin Twice := 2 * n end;
begin
  x := 1; y := 2;
  z := (x + y + 5) + 2 * (x + y);
  z := (x + y) + Twice(z) + (x + y);
  writeln(z)
end.
