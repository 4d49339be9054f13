program p
logical no, less, both
parameter (no = .not. .true., less = 1 .lt. 2, both = less .and. (no .or. less))
print *, no, less, both
end

! prints:  F T T
