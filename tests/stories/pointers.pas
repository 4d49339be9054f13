program Rev;
type Link = ^Node; Node = record key: integer; next: Link end;
var head, p: Link; i: integer;
procedure Reverse(var l: Link);
var prev, cur, nxt: Link;
begin
  prev := nil; cur := l;
  while cur <> nil do begin
    nxt := cur^.next;
    cur^.next := prev;
    prev := cur;
    cur := nxt
  end;
  l := prev
end;
procedure Drop(k: integer);
var q, old: Link;
begin
  q := head;
  while q^.next^.key <> k do q := q^.next;
  old := q^.next;
  q^.next := old^.next;
  dispose(old)
end;
procedure Lose;
var a: Link;
begin
  new(a); a^.key := 77;
  new(a^.next); a^.next^.key := 78; a^.next^.next := a
end;
begin
  head := nil;
  for i := 4 downto 1 do begin
    new(p); p^.key := i;
    p^.next := head;
    head := p
  end;
  Reverse(head);
  Drop(3);
  Lose;
  p := head;
  with head^ do begin
    head := nil; p := nil;
    head := next
  end;
  p := head;
  dispose(head);
  writeln(p^.next^.key)
end.
