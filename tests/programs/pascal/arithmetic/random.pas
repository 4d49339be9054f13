program Dice;
var n: integer;
begin
  n := 100;
  writeln(random(n), ' ', random(n + 1), ' ', random(-10), ' ', random:0:6);
  RandSeed := 42; write(random(1000), ' ');
  RandSeed := 42; writeln(random(1000))
end.

// prints: 54 14 -8 0.602763
// prints: 374 374
