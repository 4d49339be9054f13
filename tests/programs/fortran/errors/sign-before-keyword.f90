program p
+ print *, 1 ! error: no statement of Fortran 77
end
