program p
character*5 s, t
s = 'a,b'
read (s, '(A)') t ! error: since it has a comma
end
