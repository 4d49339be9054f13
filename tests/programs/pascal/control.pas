program Control;
var i, n: integer;
  function Noisy(b: boolean): boolean;
  begin write('!'); Noisy := b end;
  procedure Name(n: integer);
  begin
    case n of
      1, 2: write('few');
      3..5: if n = 3 then write('three') else write('some');
      2 * 3: ;
    else write('many'); write('!')
    end;
    case n of 1: write('.') otherwise write(' ') end;
    case n of 99: write('never') end
  end;
begin
  for i := 1 to 7 do Name(i);
  writeln(i);
  n := 3; for i := 1 to n do begin n := n + 1; write(i) end;
  i := 77; for i := 5 to 3 do write('never');
  writeln(' ', i, ' ', n);
  repeat n := n - 2; write(n) until n < 1;
  while n < 2 do n := n + 1;
  if n > 0 then if n > 5 then write('big') else write('small');
  writeln;
  writeln(Noisy(false) and Noisy(true), Noisy(true) or Noisy(true), not Noisy(false) and Noisy(true));
  Noisy(true); writeln()
end.

// run:
// run: --access display
// prints: few.few three some some  many! 7
// prints: 123 77 6
// prints: 420small
// prints: !FALSE!TRUE!!TRUE
// prints: !
