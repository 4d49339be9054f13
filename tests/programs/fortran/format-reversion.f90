program reversion
integer v(7)
data v /1, 2, 3, 4, 5, 6, 7/
print '(3I2)', v
print '("head", I2, 2(" [", I1, "]"))', v
print '(7(I1, :, ", "))', v(2:6:2)
print '(I1, " and ", I1, " and ", I1)', 8
print '(I1 / I1 // I1)', (v(i), i = 1, 3)
print '(*(I0, :, "+"))', v
end

! prints:  1 2 3
! prints:  4 5 6
! prints:  7
! prints: head 1 [2] [3]
! prints:  [4] [5]
! prints:  [6] [7]
! prints: 2, 4, 6
! prints: "8 and \n"
! prints: 1
! prints: 2
! prints: "\n"
! prints: 3
! prints: 1+2+3+4+5+6+7
