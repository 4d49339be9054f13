program Sort(input, output);
{ Nested routines: partition sees quicksort's m and n, and all see a. }
{@input 7 9 2 6 3 8 1 5 4}
var a: array [1..9] of integer;
    k: integer;

  procedure exchange(i, j: integer);
  var held: integer;
  begin
    held := a[i]; a[i] := a[j]; a[j] := held
  end;

  procedure quicksort(m, n: integer);
  var cut: integer;

    function partition: integer;
    var edge, i: integer;
    begin
      edge := m;
      for i := m to n - 1 do
        if a[i] < a[n] then
        begin
          if i > edge then exchange(edge, i);
          edge := edge + 1
        end;
      if edge < n then exchange(edge, n);
      partition := edge
    end;

  begin
    cut := partition;
    if m < cut - 1 then quicksort(m, cut - 1);
    if cut + 1 < n then quicksort(cut + 1, n)
  end;

begin
  for k := 1 to 9 do read(a[k]);
  quicksort(1, 9);
  for k := 1 to 9 do write(a[k]:2);
  writeln
end.
