program Counters;
{ A closure that outlives its call needs its record on the heap. Vary: alloc. This is not Free Pascal. }
type Counter = function: integer;
var tens: Counter;

  function Make(step: integer): Counter;
  var count: integer;
    function Next: integer;
    begin
      count := count + step;
      Next := count
    end;
  begin
    count := 0;
    Make := @Next
  end;

begin
  tens := Make(10);
  writeln(tens());
  writeln(tens());
  tens := nil
end.
