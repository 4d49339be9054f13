program Closures;
{ A routine that is passed takes its enclosing frame along. }

  procedure Twice(procedure action);
  var count: integer;
  begin
    for count := 1 to 2 do action
  end;

  procedure Tally(step: integer);
  var count: integer;

    procedure Add;
    begin
      count := count + step
    end;

  begin
    count := 100;
    Twice(Add);
    writeln(count)
  end;

begin
  Tally(5)
end.
