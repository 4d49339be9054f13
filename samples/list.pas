program Lists;
{ What new makes outlives the call that made it, and dispose can leave a pointer dangling. }
type Link = ^Node;
     Node = record key: integer; next: Link end;
var head, last: Link;

  procedure Push(key: integer);
  var fresh: Link;
  begin
    new(fresh);
    fresh^.key := key;
    fresh^.next := head;
    head := fresh
  end;

  procedure Pop;
  var old: Link;
  begin
    old := head;
    head := old^.next;
    dispose(old)
  end;

begin
  head := nil;
  Push(1); Push(2); Push(3);
  last := head;
  Pop; {@dangling}
  writeln(head^.key)
end.
