program P;
begin
  writeln('open);
end.
