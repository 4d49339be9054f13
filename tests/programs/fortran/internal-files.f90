program internal
character line*12, page(2)*6, itoa*4
double precision d
write (line, '(I3, F6.2)') 42, 1.5
print *, '[', line, ']'
read (line, *) n, d
print *, n, d
write (page, '(2I3)') 1, 2, 3
print '(3A)', ('[', page(i), ']', i = 1, 2)
print '(A, I2, A)', itoa(12), 3, itoa(456)
read (line, '(I5)', iostat=k) n
print *, n, k
end

character*4 function itoa(n)
write (itoa, '(I0)') n
end

! prints:  [ 42  1.50   ]
! prints: "          42   1.5000000000000000     \n"
! prints: [  1  2]
! prints: [  3   ]
! prints: "12   3456 \n"
! prints:           42           0
