program p
n = 3
5 if (n .eq. 0) goto 9
if (mod(n, 2) .eq. 1) then
  print *, 'odd'
else if (n .gt. 5) then
  stop
else
  print *, 'even'
end if
n = n - 1
go to 5
9 continue
do i = 10, 1, -4
  print *, i
end do
end

! prints:  odd
! prints:  even
! prints:  odd
! prints:           10
! prints:            6
! prints:            2
