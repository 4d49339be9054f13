! A record lasts for the whole run, and arguments are addresses.
program visits
  integer a, b, ticket
  a = 1
  b = 2
  call swap(a, b)
  print *, a, b
  print *, ticket(), ticket(), half(7.0)
end

subroutine swap(x, y)
  integer x, y, t
  t = x
  x = y
  y = t
end

integer function ticket()
  data n /0/
  n = n + 1
  ticket = n
end

function half(x)
  half = x / 2
end
