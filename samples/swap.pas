program Parameters;
{ A value parameter is a copy; a var parameter is an address. }
var left, right: integer;

  procedure SwapCopies(x, y: integer);
  var held: integer;
  begin
    held := x; x := y; y := held {@copies}
  end;

  procedure Swap(var x, y: integer);
  var held: integer;
  begin
    held := x; x := y; y := held {@originals}
  end;

begin
  left := 1; right := 2;
  SwapCopies(left, right);
  writeln(left, ' ', right);
  Swap(left, right);
  writeln(left, ' ', right)
end.
