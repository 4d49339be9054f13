program p
print '(I2, T29, T17, I2)', 7, 7 ! error: a T or TL that goes back meets another move
end
