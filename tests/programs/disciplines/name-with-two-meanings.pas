program P;
var k: integer;
  procedure Show(x: integer); begin k := k + 1; writeln(x) end;
  procedure Pass(y: integer); begin Show(y) end;
  procedure Own; var k: integer; begin k := 40; Show(k); Pass(k) end;
begin k := 2; Own end.

// run: --pass macro
// prints: 3
// prints: 4

// run: --pass name
// prints: 40
// prints: 40
