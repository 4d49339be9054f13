program continued
integer :: total, v(3) = 2
tot&
  &al = 1 + &  ! a comment
  ! and another
  2
print *, total, v, 'one &
  &two'; print *, 'x'
end

! prints:            3           2           2           2 one two
! prints:  x
