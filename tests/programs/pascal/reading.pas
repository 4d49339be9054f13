program Reading(input, output);
{@input 3 -4 skipped
        2.5e1
        ab}
var i, j, count: integer; r: real; c: char;
begin
  read(i); readln(input, j); readln(r);
  writeln(output, i + j, r:6:1);
  count := 0;
  while not eoln do begin read(c); write(c, '.'); count := count + 1 end;
  readln; writeln(count, eof)
end.

// run:
// run: --access display
// prints: -1  25.0
// prints: a.b.2TRUE
