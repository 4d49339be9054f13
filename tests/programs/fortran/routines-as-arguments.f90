program passing
external cube, hello, bye
intrinsic sqrt
print *, area(cube, 2.0), area(sqrt, 16.0)
call twice(hello, 'you')
call twice(bye, 'all of you')
end

function area(f, x)
external f
area = mean(f, 0.0, x) * x
end

function mean(g, a, b)
mean = (g(a) + g(b)) / 2
end

function cube(x)
cube = x ** 3
end

subroutine twice(action, whom)
character*(*) whom
call action(whom)
call action('me')
end

subroutine hello(whom)
character*(*) whom
print *, 'hello ', whom
end

subroutine bye(whom)
character*(*) whom
print *, 'bye ', whom
end

! prints: "   8.00000000       32.0000000    \n"
! prints:  hello you
! prints:  hello me
! prints:  bye all of you
! prints:  bye me
