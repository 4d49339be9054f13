program Order;
{ not Free Pascal: it leaves the order of operands open }
var x: integer; a: array [1..2] of integer;
  function bump: integer; begin x := x + 1; bump := 10 end;
  procedure try(first, second, third: integer); begin writeln(first, ' ', second, ' ', third) end;
begin
  x := 1; writeln(x + bump, ' ', bump + x);
  x := 1; try(x, bump, x);
  x := 1; a[1] := 0; a[x] := bump; writeln(a[1], ' ', a[2])
end.

// run:
// run: --access display
// prints: 11 13
// prints: 1 10 2
// prints: 0 10
