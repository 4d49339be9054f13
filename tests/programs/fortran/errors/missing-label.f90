program p
goto 7 ! error: no statement of this unit has the label 7
end
