program p
i = 100000
print *, mod(i * i, 7) ! error: 10000000000 is out of the range of INTEGER
end
