program Claims;
begin
  assert(1 = 2);
  writeln('passed')
end.

// run: --dialect fpc
// prints: passed
// run: --dialect auto
// error at line 3: this assertion does not hold
