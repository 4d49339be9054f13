      PROGRAM OVERLAY
      INTEGER GRID(2, 3), FLAT(6), TAIL(3), MORE(3)
      CHARACTER WORD*4, LETTER(4)
      COMMON /C/ I, J
      EQUIVALENCE (GRID, FLAT), (TAIL(1), FLAT(5)), (LAST, TAIL(3))
      EQUIVALENCE (WORD, LETTER), (MORE, J)
      DATA FLAT /1, 2, 3, 4, 5, 6/
      LAST = 7
      GRID(1, 3) = 50
      PRINT *, GRID(2, 2), TAIL
      WORD = 'CAST'
      LETTER(2) = 'O'
      PRINT *, WORD
      J = 8
      MORE(2) = 9
      CALL SHOW
      END

      SUBROUTINE SHOW
      COMMON /C/ K(3)
      PRINT *, K(2), K(3)
      END

! prints:            4          50           6           7
! prints:  COST
! prints:            8           9
