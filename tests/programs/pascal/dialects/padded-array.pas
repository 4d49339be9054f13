program p;
{ The default leaves out the padding, and so is not Free Pascal's. }
var a: array [1..3] of char; z: array [0..2] of char;
begin a := 'x'; z := 'y'; write(a, z, '.') end.

// run:
// prints: "xy."

// run: --dialect fpc
// prints: "x\u0000\u0000y."
