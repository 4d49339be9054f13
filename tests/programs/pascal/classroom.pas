program classroom;
{$mode objfpc}{$define LOUD}
uses SysUtils, Math;
type
  colour = (red, green, blue);
  shape = record
    name: string[6];
    case kind: colour of
      red: (radius: integer);
      green, blue: (wide, high: integer)
  end;
const
  primes: array [1..4] of byte = (2, 3, 5, 7);
  mask = $F0 shr 2 or 1;
var
  s, t: string; letters: set of char; seen: set of colour; c: char; k: colour;
  box: shape; row, alias: array of integer; i, flaw: integer; big: int64;

function sum(const numbers: array of integer): integer;
var n: integer;
begin
  result := 0;
  for n in numbers do begin
    if n < 0 then continue;
    if n > 99 then exit(-1);
    result += n
  end
end;

begin
  s := 'frame'; t := s; t[1] := upcase(t[1]); insert('work', t, 6); delete(s, 1, 1);
  writeln(s, ' ', t, ' ', length(t), ' ', pos('me', t), ' ', copy(t, 6, 99), #33, s < t);
  letters := ['a'..'e', 'x'] - ['b']; include(letters, 'z');
  for c in letters do write(c);
  seen := [red, blue] * [green, blue];
  for k := low(colour) to high(colour) do write(' ', k in seen);
  writeln;
  with box do begin name := 'rectangle'; kind := green; wide := 3; high := 4 end;
  writeln(box.name, ' ', box.kind, ' ', box.wide * box.high);
  setlength(row, 3); alias := row;
  for i := 0 to high(row) do alias[i] := primes[i + 2];
  setlength(alias, 4); alias[0] := 100;
  writeln(sum(row), ' ', sum(alias), ' ', sum([1, -2, 3]), ' ', mask);
  big := 1; big := big shl 40; i := -8; inc(big, 5);
  writeln(big, ' ', i shr 28, ' ', byte(i), ' ', max(i, 2));
  val('12x', i, flaw); str(3.14159:6:2, s);
  writeln(flaw, s, format(' %3d|%-4s|%.1f', [7, 'ab', 2.26]), ' ', inttohex(255, 4));
  {$ifdef LOUD} writeln('loud') {$else} writeln('quiet') {$endif}
end.

// run:
// run: --access display
// prints: rame Framework 9 4 work!FALSE
// prints: acdexz FALSE FALSE TRUE
// prints: rectan green 12
// prints: 15 -1 4 61
// prints: 1099511627781 15 248 2
// prints: 3  3.14   7|ab  |2.3 00FF
// prints: loud
