program Ragged;
{$mode objfpc}
{ Pascal's triangle, with a row of its own length for each line. }
var rows: array of array of integer;
    i, j: integer;
begin
  SetLength(rows, 5);
  for i := 0 to 4 do begin
    SetLength(rows[i], i + 1);
    rows[i][0] := 1;
    rows[i][i] := 1;
    for j := 1 to i - 1 do
      rows[i][j] := rows[i - 1][j - 1] + rows[i - 1][j]
  end; {@built}
  writeln(rows[4][2])
end.
