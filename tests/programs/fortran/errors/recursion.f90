program p
call s
end
subroutine s
call s ! error: no recursion
end
