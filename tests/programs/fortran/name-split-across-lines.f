      PROGRAM P
      INTEGER TABLE(2)
      TAB
     &LE(2) = 7
      PRINT *, TABLE(2)
      END

! prints:            7
