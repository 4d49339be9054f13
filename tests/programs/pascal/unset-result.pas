program Append;
function Stars(n: integer): string;
var i: integer;
begin
  for i := 1 to n do Stars := Stars + '*' // warning: the result of Stars is read before it is set
end;
begin writeln(Stars(2)) end.

// prints: **
