program both
logical noisy, found
found = .false. .and. noisy(1)
found = .true. .or. noisy(2)
n = 0
if (n > 0 .and. noisy(3)) n = 1
print *, found, n
end

logical function noisy(k)
print *, k
noisy = .true.
end

! prints:            1
! prints:            2
! prints:            3
! prints:  T           0
