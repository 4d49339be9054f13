      PROGRAM P
      DIMENSION M(2,3)
      DO 10 J = 1, 3
      DO 10 I = 1, 2
   10 M(I,J) = 10*I
     &  + J
      PRINT *, M
      PRINT *, I, J
      END

! prints:           11          21          12          22          13          23
! prints:            3           4
