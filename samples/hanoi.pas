program Hanoi;
{ The stack as a memory of unfinished work: each frame knows which
  move is still to be made when its callee returns. }
type Peg = (left, middle, right);
var moves: integer;

  procedure Move(discs: integer; from, onto, spare: Peg);
  begin
    if discs > 1 then Move(discs - 1, from, spare, onto);
    moves := moves + 1;
    writeln(moves, ': disc ', discs, ' from ', from, ' to ', onto);
    if discs > 1 then Move(discs - 1, spare, onto, from)
  end;

begin
  moves := 0;
  Move(3, left, right, middle)
end.
