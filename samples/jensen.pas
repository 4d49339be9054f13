program Jensen;
{ Jensen's device: by name, a term is computed anew at each use. Vary: pass. This is not Free Pascal. }
var i: integer;

  function Sum(name k: integer; last: integer; name term: integer): integer;
  var total: integer;
  begin
    total := 0;
    k := 1;
    while k <= last do
    begin
      total := total + term;
      k := k + 1
    end;
    Sum := total
  end;

begin
  i := 0;
  writeln(Sum(i, 3, i * i))
end.
