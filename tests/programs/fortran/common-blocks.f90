program p
common a, b /n/ k
a = 1
b = 2
k = 5
print *, f(0.5)
print *, k
end
function f(x)
common v(2)
common /n/ j
j = j + 1
f = v(1) + v(2) + x
return
end

! prints: "   3.50000000    \n"
! prints:            6
