program Parents;
{ A search tree with parent pointers, and a tree with an array of children. }
type Tree = ^Node;
     Node = record key: integer; up, left, right: Tree end;
     Family = ^Person;
     Person = record age: integer; kids: array [1..3] of Family end;
var root: Tree;
    eldest: Family;

procedure Insert(var t: Tree; above: Tree; key: integer);
begin
  if t = nil then begin
    new(t);
    t^.key := key; t^.up := above; t^.left := nil; t^.right := nil
  end
  else if key < t^.key then Insert(t^.left, t, key)
  else Insert(t^.right, t, key)
end;

function Born(age: integer; a, b, c: Family): Family;
var p: Family;
begin
  new(p);
  p^.age := age; p^.kids[1] := a; p^.kids[2] := b; p^.kids[3] := c;
  Born := p
end;

begin
  root := nil;
  Insert(root, nil, 50); Insert(root, nil, 30); Insert(root, nil, 70);
  Insert(root, nil, 20); Insert(root, nil, 40); Insert(root, nil, 80);
  eldest := Born(91, Born(66, Born(33, nil, nil, nil), Born(31, nil, nil, nil), nil),
                     Born(64, nil, nil, nil), Born(61, nil, nil, Born(22, nil, nil, nil))); {@built}
  writeln(root^.left^.up^.key + eldest^.age)
end.
