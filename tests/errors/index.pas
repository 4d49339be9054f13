program P;
var a: array [1..3] of integer;
  procedure Fill(i: integer);
  begin
    a[i] := i;
    Fill(i + 1)
  end;
begin
  Fill(1)
end.
