program Grades;
var mark, points: integer;
begin
  points := 0;
  for mark := 2 to 6 do
    case mark of
      2: points := points - 1;
      3, 4: points := points + 1;
      6: points := points + 5
    else
      points := points + 2
    end;
  writeln(points)
end.
