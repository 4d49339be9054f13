program Triangle;
{ An array whose length is known only at the call lies past the fixed part of the frame. This is not Free Pascal. }

  procedure Row(n: integer);
  var cells: array [0..n] of integer;
      k: integer;
  begin
    cells[0] := 1;
    for k := 1 to n do
      cells[k] := cells[k - 1] * (n - k + 1) div k;
    {@filled}
    for k := 0 to n do write(cells[k]:2);
    writeln
  end;

begin
  Row(2);
  Row(4)
end.
