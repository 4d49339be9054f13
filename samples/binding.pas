program Binding;
{ Which level does a passed routine see: that of when it was passed, or called? Vary: scope, binding. }

  procedure Idle;
  begin
  end;

  procedure Visit(level: integer; procedure report);
    procedure Tell;
    begin
      writeln(level)
    end;

    procedure Aside;
    var level: integer;
    begin
      level := 9;
      report
    end;
  begin
    if level = 1 then Visit(2, Tell) else Aside
  end;

begin
  Visit(1, Idle)
end.
