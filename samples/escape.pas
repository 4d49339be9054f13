program Escape;
{ A goto out of a routine removes every frame above its target. Vary: access. }
{$mode iso}

  procedure Find(wanted: integer);
  label 1;
    procedure Probe(n: integer);
    begin
      if n * n >= wanted then
      begin
        writeln(n:1);
        goto 1
      end;
      Probe(n + 1)
    end;
  begin
    Probe(1);
  1:
    writeln('done')
  end;

begin
  Find(7)
end.
