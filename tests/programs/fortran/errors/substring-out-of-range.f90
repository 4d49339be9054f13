program p
character*3 s
n = 4
s(2:n) = 'abc' ! error: the index 4 is outside the bounds of s, 1..3
end
