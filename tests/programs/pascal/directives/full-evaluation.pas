program Eager;
var calls: integer;
function Tick: boolean;
begin calls := calls + 1; Tick := true end;
begin
  calls := 0;
  {$B+}
  if Tick or Tick then writeln(calls);
  {$push}{$booleval off}
  if Tick or Tick then writeln(calls);
  {$pop}
  writeln(not Tick and Tick, ' ', calls)
end.

// prints: 2
// prints: 3
// prints: FALSE 5
