program p
print 10, x ! error: no FORMAT of this unit has the label 10
print '(F8)', x ! error: F8 needs a number of decimals
write (7, *) x ! error: unit 7 here is not in this subset
write (6) x ! error: unformatted input or output is not in this subset
read (*, *, rec=1) x ! error: REC= in a READ is not in this subset
end
