program p
logical ok
x = 7/2
y = 7/2.0
k = y**2
ok = x .lt. y .and. .not. k > 12
print *, x, y, k, ok, 2**3**2, -2**2
end

! prints:    3.00000000       3.50000000              12 T         512          -4
