program p
print '(I5)', 1.5 ! error: "I5" is not an edit descriptor for a value of type REAL
end
