program Search;
{ A search tree of 15 nodes, a rotation and a deletion. }
type Tree = ^Node;
     Node = record key: integer; left, right: Tree end;
var root: Tree;

procedure Insert(var t: Tree; key: integer);
begin
  if t = nil then begin
    new(t);
    t^.key := key;
    t^.left := nil;
    t^.right := nil {@hung}
  end
  else if key < t^.key then Insert(t^.left, key)
  else Insert(t^.right, key)
end;

procedure RotateRight(var t: Tree);
var pivot: Tree;
begin
  pivot := t^.left;
  t^.left := pivot^.right; {@rotating}
  pivot^.right := t;
  t := pivot
end;

begin
  root := nil;
  Insert(root, 50); Insert(root, 30); Insert(root, 70);
  Insert(root, 20); Insert(root, 40); Insert(root, 60); Insert(root, 80);
  Insert(root, 15); Insert(root, 25); Insert(root, 35); Insert(root, 45);
  Insert(root, 55); Insert(root, 65); Insert(root, 75); Insert(root, 85); {@built}
  RotateRight(root^.left); {@rotated}
  root^.right^.right := nil; {@leaked}
  writeln(root^.left^.key)
end.
