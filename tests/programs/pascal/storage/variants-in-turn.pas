program InTurn;
var v: record case isText: boolean of true: (s: string[7]); false: (n: int64) end;
procedure Show;
begin if v.isText then writeln(v.s) else writeln(v.n) end;
begin
  v.isText := true; v.s := 'ab'; writeln(v.s); Show;
  v.isText := false; v.n := 4; writeln(v.n); Show
end.

// prints: ab
// prints: ab
// prints: 4
// prints: 4
