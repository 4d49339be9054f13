      PROGRAM CARDS
      CHARACTER*70 TEXT
      K = 40 +                                                          &
     & 2
      K = K + 1                                                         CARD0030
      TEXT = 'A STRING TAKES THE BLANKS UP TO COLUMN 72
     1OF ITS CARD'
      PRINT *, K, TRIM(TEXT), LEN_TRIM(TEXT)
      PRINT *, ('=', I = 1, 4), (I, '-', I = 1, 2), '>'
      END

! prints:           43 A STRING TAKES THE BLANKS UP TO COLUMN 72                 OF ITS CARD          69
! prints:  ====           1 -           2 ->
