program P;
var total: integer; r: real;
  procedure Q(var n: integer);
  var own: integer;
  begin Later end;
  procedure Later; begin end;
begin
  totl := 1;
  total := r / 2;
  Q(3); Q(total, 1);
  own := 1;
  for total := 1 to 3 do total := 5;
  if total then writeln
end.
