program Sizes;
type
  Color = (red, green);
  Padded = record c: char; n: longint end;
  Tight = packed record c: char; n: longint end;
  Shape = record c: char; case round: boolean of true: (b: byte; r: double); false: (w: word) end;
  Long = record c: char; e: extended end;
  Colors = set of Color;
  {$packrecords 2} {$packenum 1} {$packset 1}
  Halves = record c: char; r: double end;
  Tiny = (yes, no);
  Few = set of 0..9;
procedure Measure(a: array of word);
begin writeln(sizeof(a)) end;
begin
  writeln(sizeof(Padded), ' ', sizeof(Tight), ' ', sizeof(Shape), ' ', sizeof(Long), ' ', sizeof(Halves));
  writeln(sizeof(Color), ' ', sizeof(Tiny), ' ', sizeof(Colors), ' ', sizeof(Few));
  writeln(sizeof(1), ' ', sizeof(300), ' ', sizeof('abc'));
  Measure([1, 2, 3])
end.

// prints: 8 5 24 32 10
// prints: 4 1 4 2
// prints: 1 2 3
// prints: 6
