program p;
{ With no files in the heading, a bare f within f is its result. }
var n: integer;
  function f: integer;
  begin f := 5; n := n + 1; if n = 1 then f := f + 1 end;
begin n := 0; write(f, n) end.

// prints: "61"
