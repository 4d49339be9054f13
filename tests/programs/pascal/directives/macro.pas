program Macros;
{$macro on}
{$define size := 5} // error: macros are not supported
begin writeln(size) end.
