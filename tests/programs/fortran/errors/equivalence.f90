program p
equivalence (a, b) ! error: EQUIVALENCE is not in this subset
end
