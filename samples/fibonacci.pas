program Fibonacci;
{ The activation tree: many activations, of which few stand at once. }

  function fib(n: integer): integer;
  begin
    if n < 2 then
      fib := n
    else
      fib := fib(n - 1) + fib(n - 2)
  end;

begin
  writeln(fib(5))
end.
