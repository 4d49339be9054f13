program Printing;
{ Under dynamic scope a caller can change what a name means. Vary: scope, access. }
var width: integer;

  procedure Emit(number: integer);
  begin
    writeln(number:width)
  end;

  procedure Row(first: integer);
  begin
    Emit(first)
  end;

  procedure Table;
  var width: integer;
  begin
    width := 6;
    Row(42)
  end;

begin
  width := 2;
  Table;
  Emit(17)
end.
