program Procedural;
{$mode objfpc}
type Mapping = function(n: integer): integer;
var chosen: Mapping;
  function Twice(n: integer): integer; begin result := 2 * n end;
  function Next: integer;
  const count: integer = 0;
  begin inc(count); result := count end;
begin
  chosen := @Twice;
  writeln(chosen(Next()));
  writeln(chosen(Next()))
end.

// prints: 2
// prints: 4
