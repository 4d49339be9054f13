program Faults;
{$mode objfpc}
uses SysUtils;
var r: real; n, kind: integer;
begin
  r := 0; n := 0;
  for kind := 1 to 5 do
    try
      case kind of
        1: writeln(1 div n);
        2: writeln(1 / n);
        3: writeln(r / r);
        4: writeln(StrToFloat('x'));
        5: writeln(StrToInt('12x'))
      end
    except
      on e: Exception do writeln(e.ClassName, ': ', e.Message)
    end;
  n := -2;
  writeln(IntToHex(n, 2), Format(' %x %u', [n, n]), ' ', CompareStr('a', 'd'), ' ', StrToInt('0x1F'))
end.

// prints: EDivByZero: Division by zero
// prints: EZeroDivide: Floating point division by zero
// prints: EInvalidOp: Invalid floating point operation
// prints: EConvertError: "x" is an invalid float
// prints: EConvertError: "12x" is an invalid integer
// prints: FFFFFFFE FFFFFFFE 4294967294 -3 31
