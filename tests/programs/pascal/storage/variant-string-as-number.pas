program Peek;
var v: record case boolean of true: (s: string[7]); false: (n: int64) end;
begin
  v.s := 'ab';
  if v.n = 0 then // warning: reading the variant field s as n is not supported
end.
