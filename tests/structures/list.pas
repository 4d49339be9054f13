program List;
{ A sorted list: insertions, a deletion, and a reversal link by link. }
type Link = ^Node;
     Node = record key: integer; next: Link end;
var head: Link;

procedure Insert(key: integer);
var fresh, before: Link;
begin
  new(fresh);
  fresh^.key := key;
  if (head = nil) or (key < head^.key) then begin
    fresh^.next := head;
    head := fresh
  end else begin
    before := head;
    while (before^.next <> nil) and (before^.next^.key < key) do
      before := before^.next;
    fresh^.next := before^.next; {@linking}
    before^.next := fresh
  end
end;

procedure DeleteSecond;
var old: Link;
begin
  old := head^.next;
  head^.next := old^.next; {@unlinked}
  dispose(old) {@freed}
end;

procedure Reverse;
var done, current, rest: Link;
begin
  done := nil;
  current := head;
  while current <> nil do begin
    rest := current^.next;
    current^.next := done; {@turned}
    done := current;
    current := rest
  end;
  head := done
end;

begin
  head := nil;
  Insert(20); Insert(50); Insert(10); Insert(40); Insert(30); {@built}
  DeleteSecond;
  Reverse; {@reversed}
  head := head^.next^.next; {@leaked}
  writeln(head^.key)
end.
