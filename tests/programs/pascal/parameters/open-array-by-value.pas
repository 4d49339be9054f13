program Shelf;
var g: array [0..2] of integer;
procedure Poke;
begin g[0] := 7 end;
procedure ByCallee(copy: array of integer);
begin Poke; writeln(copy[0]) end;
procedure ByAlias(copy: array of integer; var element: integer);
begin element := 9; writeln(copy[0]) end;
procedure NotCopied(const same: array of integer);
begin Poke; writeln(same[0]) end;
begin g[0] := 1; g[1] := 0; g[2] := 0; ByCallee(g); ByAlias(g, g[0]); NotCopied(g) end.

// prints: 1
// prints: 7
// prints: 7
