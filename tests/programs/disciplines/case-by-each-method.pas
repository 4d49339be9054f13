program p;
var i: integer;
begin
  for i := -9 to 40 do
    case i of
      -7: write('a');
      0, 3..5: write('b');
      11: ;
      32, 18: write('c')
    else write('.')
    end
end.

// run: --case chain
// run: --case jump-table
// run: --case hash-table
// prints: "..a......b..bbb...........c.............c........"
