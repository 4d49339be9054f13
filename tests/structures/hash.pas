program Hash;
{ A hash table with chains. }
type Link = ^Entry;
     Entry = record key: integer; next: Link end;
var table: array [0..6] of Link;
    i: integer;

procedure Put(key: integer);
var fresh: Link;
begin
  new(fresh);
  fresh^.key := key;
  fresh^.next := table[key mod 7]; {@linking}
  table[key mod 7] := fresh
end;

procedure DropFirst(bucket: integer);
var old: Link;
begin
  old := table[bucket];
  table[bucket] := old^.next; {@unlinked}
  dispose(old)
end;

begin
  for i := 0 to 6 do table[i] := nil;
  Put(14); Put(22); Put(21); Put(10); Put(17); Put(24); Put(13); Put(35); {@built}
  DropFirst(3);
  writeln(table[3]^.key)
end.
