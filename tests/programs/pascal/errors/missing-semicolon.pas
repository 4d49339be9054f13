program p;
var a: integer;
begin
  a := 1 // error: `;` is missing
  a := 2
end.
