program p
print '(*(SP))' ! error: is not a format that ends soon enough
end
