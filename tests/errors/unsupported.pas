program P;
var f: file of integer;
begin
end.
