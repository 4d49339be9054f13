program Orders;
{ An exception removes frames until one has a handler. Vary: unwind. }
{$mode objfpc}
uses SysUtils;

  procedure Check(amount: integer);
  begin
    if amount > 100 then raise Exception.Create('too large')
  end;

  procedure Book(amount: integer);
  begin
    Check(amount);
    writeln('booked ', amount)
  end;

  procedure Session(amount: integer);
  begin
    try
      Book(amount)
    finally
      writeln('closed')
    end
  end;

begin
  try
    Session(250)
  except
    on E: Exception do writeln('refused: ', E.Message)
  end
end.
