program Doubly;
{ A doubly linked list, whose field names say nothing of their use. }
type Link = ^Node;
     Node = record key: integer; a, b: Link end;
var first, last: Link;

procedure Append(key: integer);
var fresh: Link;
begin
  new(fresh);
  fresh^.key := key;
  fresh^.b := nil;
  fresh^.a := last;
  if last = nil then first := fresh else last^.b := fresh;
  last := fresh
end;

procedure InsertAfter(place: Link; key: integer);
var fresh: Link;
begin
  new(fresh);
  fresh^.key := key;
  fresh^.b := place^.b;
  fresh^.a := place; {@linking}
  place^.b^.a := fresh;
  place^.b := fresh
end;

procedure Remove(old: Link);
begin
  old^.a^.b := old^.b;
  old^.b^.a := old^.a; {@unlinked}
  dispose(old)
end;

begin
  first := nil; last := nil;
  Append(10); Append(20); Append(40); Append(50);
  InsertAfter(first^.b, 30); {@built}
  Remove(last^.a);
  writeln(last^.a^.key)
end.
