program p
f(x) = f(x) + 1 ! error: f is used before its definition is complete
print *, f(1.0)
end
