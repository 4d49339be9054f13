program kinds
implicit double precision (d), integer*8 (l)
integer, parameter :: dp = kind(1d0)
real(dp), parameter :: pi = 4 * atan(1.0_dp)
integer*2 :: small = 300
x = 0.1
d = x
print *, x, d, 0.1d0, pi, 1d20, 1d-5
print *, x * 3, d * 3, x / 3 + d, real(pi), dble(1) / 3
large = 2
print *, large ** 40, small, huge(1), int(3d9, 8)
x = 1.1
n = 13
print *, x ** n, x ** (-3), 1.1 ** 13, sign(2.0, -0.0)
print *, modulo(-7, 3), mod(-7, 3), floor(-1.5), ceiling(1.2), anint(2.5), aint(-2.7)
print *, iand(12, 10), ior(12, 10), ieor(12, 10), amax0(1, 2), epsilon(x)
end

! prints:   0.100000001      0.10000000149011612       0.10000000000000001        3.1415926535897931        1.0000000000000000E+020   1.0000000000000001E-005
! prints: "  0.300000012      0.30000000447034836       0.13333333656191826        3.14159274      0.33333333333333331     \n"
! prints:         1099511627776    300  2147483647           3000000000
! prints: "   3.45227218      0.751314759       3.45227218      -2.00000000    \n"
! prints: "           2          -1          -2           2   3.00000000      -2.00000000    \n"
! prints:            8          14           6   2.00000000       1.19209290E-07
