program CopyBack;
{ Value-result leaves two questions open. Vary: copy-address, copy-order. This is not Free Pascal. }
var i: integer;
    a: array [1..2] of integer;

  procedure Fill(value-result first, second: integer);
  begin
    first := 2;
    second := 7
  end;

begin
  i := 1; a[1] := 0; a[2] := 0;
  Fill(i, a[i]);
  writeln(a[1], ' ', a[2]);
  Fill(i, i);
  writeln(i)
end.
