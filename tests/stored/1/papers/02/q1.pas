program A; begin writeln(42) end.
