program p
print '(1X)', 1 ! error: is not a format with a descriptor for each value
end
