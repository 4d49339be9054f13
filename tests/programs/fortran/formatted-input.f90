! @input  12 345 1234  1.5E1 T hello world
! @input 1,,2*7 'a, b' /
! @input 5 6
! @input oops
program input
integer v(6), w(9)
logical flag
character word*5, rest*8
data v /6*-1/
read (5, '(I2, I4, F5.2, E7.1, L2, 1X, A, A)') i, j, x, y, flag, word, rest
print *, i, j, x, y, flag, word, '|', rest, '|'
read *, (v(k), k = 1, 4), word, v(5), v(6)
print *, v, word
read (*, *, err=10) (w(n), n = 1, 9)
10 print *, w(1:2)
read (*, *, end=20) i
print *, 'not reached'
20 read (*, *, iostat=k) i
print *, k
end

! prints:           12         345   12.3400002       15.0000000     T hello| world  |
! prints: "           1          -1           7           7          -1          -1 a, b \n"
! prints:            5           6
! prints:         5008
