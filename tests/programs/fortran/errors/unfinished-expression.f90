program p
x = (1 + ! error: expected an expression
end
