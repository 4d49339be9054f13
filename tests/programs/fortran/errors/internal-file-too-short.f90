program p
character*3 s
write (s, '(I5)') 1 ! error: not short enough for an internal file of length 3
end
