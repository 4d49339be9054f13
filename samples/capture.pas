program Capture;
{ A macro's local can capture a name in its argument; by name it cannot. Vary: pass. }
var temp, other: integer;

  procedure Swap(var x, y: integer);
  var temp: integer;
  begin
    temp := x;
    x := y;
    y := temp
  end;

begin
  temp := 1; other := 2;
  Swap(other, temp);
  writeln(temp, ' ', other)
end.
