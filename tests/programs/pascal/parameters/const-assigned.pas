program Fixed;
type Row = array [1..2] of integer;
procedure Change(const r: Row);
begin r[1] := 0 end; // error: r is a const parameter, so it cannot be assigned to
begin end.
