program Graph;
{ A graph with shared nodes, and then with a cycle. }
type Link = ^Node;
     Node = record key: integer; one, other: Link end;
var top, low, middle: Link;

function Make(key: integer; one, other: Link): Link;
var fresh: Link;
begin
  new(fresh);
  fresh^.key := key; fresh^.one := one; fresh^.other := other;
  Make := fresh
end;

begin
  low := Make(60, nil, nil);
  middle := Make(50, low, Make(70, nil, nil));
  top := Make(10, Make(20, Make(40, nil, low), middle), Make(30, middle, nil));
  middle := nil; {@built}
  low^.one := top; {@cycle}
  writeln(top^.one^.other^.key)
end.
