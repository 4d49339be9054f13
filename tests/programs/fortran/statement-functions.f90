program formulas
logical even
character initial*1, word*4
square(x) = x * x
hyp(x, y) = sqrt(square(x) + square(y))
half(n) = n / 2 + offset
even(n) = mod(n, 2) == 0
initial(word) = word
twice(x) = x + x
x = 100
offset = 0.25
print *, hyp(3.0, 4.0), square(square(2.0)), x
print *, half(7), even(4), initial('John')
print *, twice(tick()), tick()
end

function tick()
save count
data count /0/
count = count + 1
tick = count
end

! prints: "   5.00000000       16.0000000       100.000000    \n"
! prints:    3.25000000     T J
! prints: "   2.00000000       2.00000000    \n"
