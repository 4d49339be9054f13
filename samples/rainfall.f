C     TWO UNITS SHARE A COMMON BLOCK, UNDER DIFFERENT NAMES
C     @input 12 30 7
      PROGRAM RAIN
      INTEGER MM(3), SUM, K
      COMMON /GAUGE/ MM, SUM
      READ *, (MM(K), K = 1, 3)
      CALL TOTAL
      PRINT *, SUM
      END
      SUBROUTINE TOTAL
      INTEGER DAY(3), ALL, N
      COMMON /GAUGE/ DAY, ALL
      ALL = 0
      DO 10 N = 1, 3
         ALL = ALL + DAY(N)
   10 CONTINUE
      RETURN
      END
