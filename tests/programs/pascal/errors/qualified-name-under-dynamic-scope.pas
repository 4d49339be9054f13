program Attic;
var x: integer;
procedure P;
begin Attic.x := 8 end;
begin P end.

// run: --scope dynamic
// error at line 4: a qualified name cannot be looked up at run time
