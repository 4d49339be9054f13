program strings
character*8 name, days(3)*3, letter*1
character(len=*), parameter :: vowels = 'aeiou'
name = 'Backus and others'
print *, name, len(name)
name = 'Ada'
print *, '[' // name // ']', len_trim(name), len(trim(name) // '!')
name(5:6) = name(1:2)
name(2:) = name
print *, name, '|', name(:2), '|', name(4:3), '|', vowels(2:3)
days(1) = 'Monday'
days(2) = 'Tu'
days(3) = days(1)(3:3) // days(2)
print *, days
letter = char(ichar('a') + 2)
print *, letter, index('banana', 'an'), index('banana', 'an', back=.true.), index(name, 'z')
print *, 'a' == 'a  ', 'ab' < 'b', 'a' > 'B', llt('a', 'a ')
print *, adjustl('  x') // adjustr('y  ') // repeat('-', 3), scan('rhythm a', vowels), verify('aab', 'a')
end

! prints:  Backus a           8
! prints:  [Ada     ]           3           4
! prints:  AAda Ad |AA||ei
! prints:  MonTu nTu
! prints:  c           2           4           0
! prints:  T T T F
! prints:  x    y---           8           3
