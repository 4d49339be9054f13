program Raw;
procedure Clear(var anything); // error: untyped parameters are not supported
begin end;
begin end.
