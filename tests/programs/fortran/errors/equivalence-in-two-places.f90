program p
real a(3), b(3)
equivalence (a(1), b(1)), (a(2), b(3)) ! error: in two places at once
end
