program Tickets;
{ A typed constant keeps its value between calls; in a static record every local does. Vary: alloc. }

  function Next: integer;
  const issued: integer = 0;
  begin
    issued := issued + 1;
    Next := issued
  end;

  procedure Serve(desk: integer);
  var ticket: integer;
  begin
    ticket := Next;
    writeln('desk ', desk, ' serves ', ticket)
  end;

begin
  Serve(7);
  Serve(4)
end.
