program Circular;
{ The Josephus problem on a circular list. }
type Link = ^Node;
     Node = record key: integer; next: Link end;
var head, current, old: Link;
    key: integer;
begin
  new(head);
  head^.key := 10;
  head^.next := head;
  current := head;
  for key := 2 to 5 do begin
    new(current^.next);
    current := current^.next;
    current^.key := 10 * key;
    current^.next := head
  end; {@built}
  current := head^.next;
  while head^.next <> head do begin
    if current^.next = head then current := head;
    old := current^.next;
    current^.next := old^.next; {@unlinked}
    dispose(old);
    old := nil;
    current := current^.next
  end;
  writeln(head^.key)
end.
