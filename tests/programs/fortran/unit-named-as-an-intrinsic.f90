program p
print *, dim(5.0, 3.0) ! warning: this calls the intrinsic function dim
call s
end

subroutine s
external dim
print *, dim(5.0, 3.0)
end

function dim(x, y)
dim = x * y
end

! prints: "   2.00000000    \n   15.0000000    \n"
