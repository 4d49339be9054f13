program Views;
type
  Bytes = record case boolean of true: (n: longint); false: (b: array [0..3] of byte) end;
  Bits = record
    case kind: byte of
      0: (r: single);
      1: (low, high: word);
      2: (letters: array [1..4] of char)
  end;
const known: Bytes = (n: 258);
var u: Bytes; v: Bits;
procedure AddTwo(var n: longint);
begin n := n + 2 end;
begin
  u.n := 773; writeln(u.b[0]);
  u.b[2] := 1; writeln(u.n);
  AddTwo(u.n); writeln(u.b[0], ' ', known.b[1]);

  v.kind := 0; v.r := 1.5;
  v.kind := 1; writeln(v.high);
  with v do begin letters := 'abcd'; writeln(low) end
end.

// prints: 5
// prints: 66309
// prints: 7 1
// prints: 16320
// prints: 25185
