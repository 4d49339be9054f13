      PROGRAM SEEDS
      PARAMETER (N = 3)
      INTEGER V(4), GRID(N, N)
      CHARACTER*5 WORD, NAMES(2)
      COMMON /SHARED/ TOP, LIMITS(2)
      DATA V(4), V(1) /4, 1/, V(2:3) /2*9/
      DATA (GRID(I, I), I = 1, N) /N*1/
      DATA ((GRID(I, J), GRID(J, I), J = I + 1, N), I = 1, 2) /6*0/
      DATA WORD(1:2), WORD(3:) /'AB', 'C'/, NAMES /'ONE', 'ELEVEN'/
      PRINT '(4I2)', V
      PRINT '(3I2)', GRID
      PRINT *, WORD, NAMES, TOP, LIMITS
      END

      BLOCK DATA
      COMMON /SHARED/ X, K, L
      DATA X, K, L /1.5, 2, -3/
      END

! prints:  1 9 9 4
! prints:  1 0 0
! prints:  0 1 0
! prints:  0 0 1
! prints:  ABC  ONE  ELEVE   1.50000000               2          -3
