program p
equivalence (a, i) ! error: i is INTEGER, but shares its cell with a of p, which is REAL
end
