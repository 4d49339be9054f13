program Lengths;
{$mode objfpc}
var
  short: string;
  {$H+}
  long: string;
  i: integer;
begin
  short := ''; long := '';
  for i := 1 to 300 do begin short := short + 'a'; long := long + 'a' end;
  writeln(length(short), ' ', length(long), ' ', length(short + short), ' ', length(short + long))
end.

// prints: 255 300 255 555
