program P;
  function fact(n: integer): integer;
  begin if n = 0 then fact := 1 else fact := n * fact(n - 1) end;
begin
  writeln(fact(13))
end.
