program Shadow;
{ Static scope: a name means what the text around it says,
  whoever the caller is. }
var x: integer;

  procedure Show;
  begin
    writeln(x)
  end;

  procedure Caller;
  var x: integer;
  begin
    x := 2;
    Show
  end;

begin
  x := 1;
  Caller
end.
