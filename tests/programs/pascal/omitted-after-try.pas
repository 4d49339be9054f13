program Sketch;
begin
  try writeln(1) finally writeln(2) end
  ... // warning: omitted code
  writeln(3)
end.

// prints: 1
// prints: 2
// prints: 3
