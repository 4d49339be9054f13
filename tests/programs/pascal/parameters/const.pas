program Shared;
type
  Small = record n: integer end;
  Large = record a, b, c: int64 end;
  Row = array [1..2] of byte;
var s: Small; l: Large; r: Row; i: integer;
procedure Look(const ps: Small; const pl: Large; const pr: Row; constref pi: integer);
begin
  s.n := 2; l.a := 2; r[1] := 2; i := 2;
  writeln(ps.n, pl.a, pr[1], pi)
end;
begin s.n := 1; l.a := 1; r[1] := 1; i := 1; Look(s, l, r, i) end.

// prints: 1222
