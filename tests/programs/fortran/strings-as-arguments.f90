program pass
character*6 word, list(2)*4, upper*6
word = 'frame'
list(1) = 'one'
list(2) = 'two'
call show(word)
call show('')
call show('x')
call show(word(2:next()))
call show(trim(word) // 'wise')
call show(list(2))
call star(word(3:4))
call table(list, 2)
call first(word)
print *, word, upper(word), list
end

integer function next()
data calls /3/
calls = calls + 1
next = calls
end

subroutine show(text)
character*(*) text
print *, len(text), '[', text, ']'
end

subroutine star(text)
character*(*) text
text = '*'
end

subroutine table(rows, n)
character*(*) rows(n)
call show(rows(n)(2:))
rows(1) = rows(2)
end

subroutine first(c)
character c
c = 'F'
end

character*6 function upper(text)
character*(*) text
upper = text
do i = 1, len(upper)
  if (upper(i:i) >= 'a') upper(i:i) = char(ichar(upper(i:i)) - 32)
end do
end

! prints:            6 [frame ]
! prints:            0 []
! prints:            1 [x]
! prints:            3 [ram]
! prints:            9 [framewise]
! prints:            4 [two ]
! prints:            3 [wo ]
! prints: " Fr* e FR* E two two \n"
