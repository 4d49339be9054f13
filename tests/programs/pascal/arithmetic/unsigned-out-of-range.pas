program TooWide;
var q: qword; n: int64;
begin
  q := high(qword);
  n := q // error: 18446744073709551615 is out of the range of int64
end.
