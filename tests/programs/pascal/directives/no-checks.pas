program Wrap;
{$R-,Q-}
var b: byte; small: 1..5; n: longint; big: int64; c: char; hash: qword;
begin
  b := 255; inc(b); writeln(b, ' ', pred(b));
  n := 300; b := n; writeln(b);
  n := 9; small := n; writeln(small);
  n := maxlongint; n := n + 1; writeln(n);
  big := high(int64); writeln(big + 1, ' ', big * 3);
  c := #255; inc(c); writeln(ord(c));

  hash := 14695981039346656037;
  for c in 'hello' do hash := (hash xor ord(c)) * 1099511628211;
  writeln(hash)
end.

// prints: 0 255
// prints: 44
// prints: 9
// prints: -2147483648
// prints: -9223372036854775808 9223372036854775805
// prints: 0
// prints: 11831194018420276491
