program Modes;
{ Each way of passing parameters prints something else. Vary: pass. }
var i: integer;
    a: array [1..2] of integer;

  procedure Bump(x, y: integer);
  begin
    x := x + 1;
    y := y + i
  end;

begin
  i := 1; a[1] := 10; a[2] := 20;
  Bump(i, a[i]);
  writeln(i, ' ', a[1], ' ', a[2])
end.
