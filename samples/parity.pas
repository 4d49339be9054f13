program Parity;
{ Mutual recursion: siblings call each other, and share one access link. }
{@input 3}
var number: integer;

  function IsOdd(n: integer): boolean; forward;

  function IsEven(n: integer): boolean;
  begin
    if n = 0 then IsEven := true else IsEven := IsOdd(n - 1)
  end;

  function IsOdd(n: integer): boolean;
  begin
    if n = 0 then IsOdd := false else IsOdd := IsEven(n - 1)
  end;

begin
  read(number);
  if IsEven(number) then writeln('even') else writeln('odd')
end.
