program Conditions;
{$mode objfpc}
//$define hidden
begin
  {$ifdef hidden}
    {$if sizeof(integer) = 2} one {$elseif declared(x)} two {$endif}
  {$endif}
  {$if defined(hidden)} writeln(1)
  {$elseif defined(fpc_objfpc) and (fpc_fullversion >= 30000)} writeln(2)
  {$else} writeln(3)
  {$ifend};
  {$ifopt R+} writeln('checked'); {$endif}
  { Comments { nest } in this mode. }
end.

// prints: 2
// prints: checked
