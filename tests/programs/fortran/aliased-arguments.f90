program p
integer v(4)
data v /1, 2, 3, 4/
call twice(v(3), 2)
k = 1
call bump(k, k)
print *, v, k
end
subroutine twice(w, n)
integer w(n)
do i = 1, n
  w(i) = 2 * w(i)
end do
end
subroutine bump(i, j)
i = i + 1
j = j + 1
end

! prints:            1           2           6           8           3
