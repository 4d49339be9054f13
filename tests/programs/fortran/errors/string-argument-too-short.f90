program p
call s('abc') ! error: 'abc' has 3 characters, but the parameter t has 5
end
subroutine s(t)
character*5 t
end
