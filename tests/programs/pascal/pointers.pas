program Pointers;
type Link = ^Node;
     Node = record item: integer; next: Link end;
var head, p: Link; i: integer; q: ^integer;
begin
  head := nil;
  for i := 1 to 3 do begin new(p); p^.item := i * i; p^.next := head; head := p end;
  q := @head^.next^.item; q^ := q^ + 1;
  while head <> nil do begin p := head; write(p^.item, ' '); head := p^.next; dispose(p) end;
  writeln(assigned(head))
end.

// prints: 9 5 1 FALSE
