      PROGRAM EDITS
      DOUBLE PRECISION THIRD
      CHARACTER*12 FORM
      THIRD = 1D0 / 3
      WRITE (6, 10) 42, -42, 7, 12345
   10 FORMAT (I5, I5, I5.3, I4, '|')
      WRITE (6, 20) 3.14159, -0.5, 0.5, 2.5, 1234.5
   20 FORMAT (F8.3, F5.2, F3.2, F4.0, F5.1)
      WRITE (6, 30) 1234.5, 1234.5, THIRD, 1D-120
   30 FORMAT (E12.4, ES12.4, D14.6, E12.3)
      PRINT '(1PE12.4, F10.2, 0P, SP, F7.2, I3)', 1234.5, 1.5, 1.5, 4
      PRINT '(3G12.4, "|")', 0.05, 12.5, 123456.0
      PRINT '(A, A3, A8, L3, Z4, B6.5)', 'AB', 'WXYZ', 'R', .TRUE.,
     &      255, 5
      PRINT 40
   40 FORMAT (6HIT'S !, 2X, 'A''B', T20, 'END', TL6, '<', 3X)
      WRITE (FORM, '(A, I1, A)') '(', 3, 'I2)'
      PRINT FORM, 1, 2, 3, 4
      WRITE (*, '(A, $)') 'ONE '
      WRITE (UNIT=*, FMT='(A, 1X)', ADVANCE='NO') 'TWO'
      PRINT '(A)', 'THREE'
      END

! prints:    42  -42  007****|
! prints:    3.142-0.50.50  2.*****
! prints:   0.1234E+04  1.2345E+03  0.333333D+00   0.100-119
! prints:   1.2345E+03     15.00  +1.50 +4
! prints:   0.5000E-01   12.50      0.1235E+06|
! prints: ABWXY       R  T  FF 00101
! prints: IT'S !  A'B     <  END
! prints:  1 2 3
! prints:  4
! prints: ONE TWO THREE
