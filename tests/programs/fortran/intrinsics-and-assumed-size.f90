program p
integer a(3)
data a /4, 5, 6/
call s(a, 3)
print *, sign(2.0, -1.0), isign(-3, 0), idim(2, 5), dim(5.5, 2.0)
end
subroutine s(k, n)
dimension k(1)
print *, k(n)
end

! prints:            6
! prints: "  -2.00000000               3           0   3.50000000    \n"
