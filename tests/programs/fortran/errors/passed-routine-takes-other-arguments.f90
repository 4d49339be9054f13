program p
external g
call s(g)
end
subroutine s(f)
print *, f(1) ! error: 1 is INTEGER, but the parameter x is REAL
end
function g(x)
g = x
end
