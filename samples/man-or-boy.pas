program ManOrBoy(input, output);
{ Knuth's test of closures: each B must change the k of the A that
  passed it, which is seldom the newest A. With 10 it prints -67. }
{@input 4}
var start: integer;

  function one: integer; begin one := 1 end;
  function minus: integer; begin minus := -1 end;
  function zero: integer; begin zero := 0 end;

  function A(k: integer; function x1: integer; function x2: integer;
             function x3: integer; function x4: integer;
             function x5: integer): integer;

    function B: integer;
    begin
      k := k - 1;
      B := A(k, B, x1, x2, x3, x4)
    end;

  begin
    if k <= 0 then A := x4 + x5 else A := B
  end;

begin
  read(start);
  writeln(A(start, one, minus, minus, one, zero))
end.
