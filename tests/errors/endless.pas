program P;
  procedure Echo; begin Echo end;
begin Echo end.
