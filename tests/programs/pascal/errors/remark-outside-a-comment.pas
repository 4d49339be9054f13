program p;
var a: integer;
begin
  write(a) the usual way // error: found `the`
  // help: put `//` before it
end.
