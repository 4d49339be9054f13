program Casts;
var r: single; c: char; p: ^integer;
begin
  writeln(longint(r)); // error: a cast that reads the bytes of single as longint is not supported
  byte(c) := 65; // error: a cast that is assigned to is not supported
  inc(p) // error: arithmetic on pointers is not supported
end.
