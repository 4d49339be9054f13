program p
print *, 'olá'
print *, len('olá') ! warning: gfortran counts 2
end

! prints:  olá
! prints:            3
