program names(output);
{ not Free Pascal: it reserves the word otherwise }
const maxint = 3;
var forward, otherwise, input: integer;
  function sqr(n: integer): integer; begin sqr := -n end;
  procedure names; begin write('again ') end;
  procedure later(n: integer); forward;
  procedure sooner(n: integer); begin if n > 0 then later(n - 1) end;
  procedure later(n: integer); begin write(n); sooner(n) end;
  function outer(n: integer): integer;
    procedure settle; begin outer := 2 * n end;
  begin settle; outer := outer + 1 end;
begin
  forward := 1; otherwise := 2; input := 3;
  case forward of 1: otherwise := otherwise + input; 2: ; end;
  names; sooner(3);
  writeln(' ', sqr(maxint), ' ', otherwise, ' ', outer(4))
end.

// run:
// run: --access display
// prints: again 210 -3 5 9
