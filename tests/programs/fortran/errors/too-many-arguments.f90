program p
call s(1, 2) ! error: s takes 1 argument, not 2
end
subroutine s(i)
end
