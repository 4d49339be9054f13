program Turtle;
var name: string;
begin
  writeln('Żółw:');
  name := 'żółw'; // warning: counts as one here, but as its bytes in Free Pascal
  writeln(length(name))
end.

// prints: Żółw:
// prints: 4
