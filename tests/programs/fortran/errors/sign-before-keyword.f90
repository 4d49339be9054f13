program p
+ print *, 1 ! error: `+`
end
