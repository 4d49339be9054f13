program p
integer m(3, 1)
call earlier(m)
call later
end
subroutine earlier(a)
integer a(3, 1)
a(1, 1) = 0
end
subroutine later
integer b(3, 1)
b(1, 1) = 4
b(2, 1) = 5
b(3, 1) = 6
print *, b(1, 1), b(2, 1), b(3, 1)
end

! prints:            4           5           6
