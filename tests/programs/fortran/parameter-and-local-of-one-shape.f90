program p
integer m(3, 1)
call first(m)
call second
end
subroutine first(a)
integer a(3, 1)
a(1, 1) = 0
end
subroutine second
integer b(3, 1)
b(1, 1) = 4
b(2, 1) = 5
b(3, 1) = 6
print *, b(1, 1), b(2, 1), b(3, 1)
end

! prints:            4           5           6
