program p
call nowhere ! error: no unit is called nowhere
end
