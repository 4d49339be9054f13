program p;
{ An integer has 16 bits only in the dialects that say so. The default is not Free Pascal's. }
var n: integer;
begin
  n := 200;
  n := n * n;
  write(n)
end.

// run:
// prints: "40000"

// run: --dialect fpc
// error at line 6: 40000 is out of the range of integer, -32768..32767
