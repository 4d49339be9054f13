program p
i = 0
j = -1
print *, i ** j ! error: division by zero
end
