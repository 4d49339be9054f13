program Fibonacci;
var k: integer;
  function fib(n: integer): longint;
  begin
    if n < 2 then fib := n else fib := fib(n - 1) + fib(n - 2)
  end;
begin
  read(k);
  writeln(fib(k))
end.
