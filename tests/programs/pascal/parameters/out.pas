program Early;
{$mode objfpc}
var g: integer; s: ansistring;
procedure Fill(out n: integer; out text: ansistring);
begin
  writeln('[', s, ']');
  n := 54; text := 'new';
  writeln(g)
end;
begin g := 13; s := 'old'; Fill(g, s); writeln(s) end.

// prints: []
// prints: 54
// prints: new
