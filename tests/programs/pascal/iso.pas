{$mode iso}
program Iso(output);
var left: integer;
  function countdown: integer;
  begin left := left - 1; if left = 0 then countdown := 0 else countdown := countdown + 10 end;
  function apply(function f(n: integer): integer; n: integer): integer;
  begin apply := f(f(n)) end;
  function shifted(by: integer): integer;
    function shift(n: integer): integer; begin shift := n + by end;
  begin shifted := apply(shift, 1) end;
begin
  left := 3; writeln(countdown, shifted(5):3);
  left := -7; writeln(left mod 3:2, -7 mod 3:3, true, 'abc':2)
end.

// run:
// run: --access display
// prints:          20 11
// prints:  2 -1 trueab
