program Factorial;
{ Recursion: each activation has a frame, and so an n, of its own. }
{@input 4}
var number: integer;

  function fact(n: integer): integer;
  begin
    if n <= 1 then
      fact := 1
    else
      fact := n * fact(n - 1)
  end;

begin
  read(number);
  writeln(number, '! = ', fact(number))
end.
