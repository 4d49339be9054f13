PROGRAM Types(output);
CONST Size = 2 + 1; Greeting = 'it''s ' + 'fine'; Low = -Size;
TYPE Colour = (red, green, blue); Digit = '0'..'9';
     Point = RECORD x, y: real; tag: Colour END;
VAR grid: ARRAY [1..Size, Low..0] OF integer;
TYPE Word5 = PACKED ARRAY [1..5] OF char;
VAR tally: array [Colour] of integer; c: Colour; d: Digit; i, j: integer;
    p, q: Point; w, v: Word5; seen: array [boolean] of char;
(* a record as a parameter and as a result *)
function Scaled(p: Point; by: integer): Point;
begin p.x := p.x * by; p.y := p.y / by; Scaled := p; Scaled.tag := succ(p.tag) end;
BEGIN // all three forms of comment
  for i := 1 to Size do for j := 0 downto Low do grid[i][j] := 10 * i + j;
  writeln(grid[3, -3], ' ', GRID[1, 0], ' ', Greeting);
  for c := red to blue do tally[c] := ord(c) * 2;
  for c := blue downto red do write(c, '=', tally[c], ' ');
  writeln;
  for d := '7' to '9' do write(d, chr(ord(d) + 10));
  writeln;
  p.x := 1.5; p.y := 3; p.tag := red; q := Scaled(Scaled(p, 2), 2);
  writeln(p.x:4:1, q.x:4:1, q.y:6:2, ' ', q.tag, Scaled(p, 3).x:5:1);
  w := 'apple'; v := w; v[5] := 'y';
  writeln(w, v:7, ' ', w < v, ' ', w = 'apple');
  seen[false] := 'n'; seen[true] := 'y'; writeln(seen[odd(7)], seen[pred(true)])
END.

// run:
// run: --access display
// prints: 27 10 it's fine
// prints: "blue=4 green=2 red=0 \n"
// prints: 7A8B9C
// prints:  1.5 6.0  0.75 blue  4.5
// prints: apple  apply TRUE TRUE
// prints: yn
