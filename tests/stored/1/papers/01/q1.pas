program A; begin writeln(48) end.
