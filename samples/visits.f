! A record lasts for the whole run, and arguments are addresses.
program visits
  integer a, b, count
  a = 1
  b = 2
  call swap(a, b)
  print *, a, b
  print *, count(), count(), half(7.0)
end

subroutine swap(x, y)
  integer x, y, t
  t = x
  x = y
  y = t
end

integer function count()
  data n /0/
  n = n + 1
  count = n
end

function half(x)
  half = x / 2
end
