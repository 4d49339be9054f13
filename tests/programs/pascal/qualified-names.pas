program Attic;
uses Math;
type Count = System.Integer;
var x: Attic.Count;
function Abs(n: integer): integer;
begin Abs := System.Abs(n) + 100 end;
procedure P;
var x: integer;
begin x := 3; Attic.x := Math.Max(x, 8); write(x, ' ') end;
begin P; System.Writeln(x, ' ', Abs(-2), ' ', Attic.Abs(1)) end.

// prints: 3 8 102 101
