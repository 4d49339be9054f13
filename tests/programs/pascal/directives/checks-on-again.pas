program Again;
var b: byte;
begin
  b := 255;
  {$R-} b := b + 255; {$R+}
  b := b + 255 // error: 509 is out of the range of byte
end.
