program Late;
var g: integer;
procedure Fill(out n: integer);
begin n := 54; writeln(g) end;
begin g := 13; Fill(g); writeln(g) end.

// run: --dialect auto
// prints: 13
// prints: 54
// run: --dialect delphi
// prints: 54
// prints: 54
