program p
if (1 .eq. 1) then ! error: this IF is never closed
end
