program p(output);
{ With files in the heading, a bare f within f is a call. This is not Free Pascal. }
var n: integer;
  function f: integer;
  begin f := 5; n := n + 1; if n = 1 then f := f + 1 end;
begin n := 0; write(f, n) end.

// run:
// prints: "62"

// run: --dialect fpc
// prints: "61"
