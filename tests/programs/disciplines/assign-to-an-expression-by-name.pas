program P;
  procedure Q(name x: integer);
  begin x := 1 end; // error: x stands for 1 + 2, which is not a variable
begin Q(1 + 2) end.
