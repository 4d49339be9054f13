      PROGRAM WIDE
      K = 1000                                                          + 5
      PRINT *, K
      END

! warning at line 2: past column 72
! prints:         1000
