program Sieve;
const last = 3000000;
var struck: array [0..last] of boolean;
    i, j, count: longint;
begin
  for i := 0 to last do struck[i] := false;
  count := 0;
  for i := 2 to last do
    if not struck[i] then
    begin
      count := count + 1;
      j := i + i;
      while j <= last do
      begin
        struck[j] := true;
        j := j + i
      end
    end;
  writeln(count)
end.
