program Exceptions;
{$mode objfpc}
uses SysUtils;
type EMine = class(Exception);
var zero: integer;
  procedure Risky;
  begin
    try raise EMine.Create('mine') finally writeln('cleaned') end
  end;
begin
  try Risky except on e: Exception do writeln(e.Message) end;
  zero := 0;
  try writeln(1 div zero) except on EDivByZero do writeln('by zero') end
end.

// run:
// run: --unwind flag
// prints: cleaned
// prints: mine
// prints: by zero
