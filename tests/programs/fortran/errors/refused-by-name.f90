program p
complex z ! error: COMPLEX is not in this subset
open (7, file='x') ! error: OPEN is not in this subset
call s(*10) ! error: an alternate return is not in this subset
data k /4Habcd/ ! error: a Hollerith constant is not in this subset
v = (/ 1, 2 /) ! error: an array constructor is not in this subset
outer: do i = 1, 2 ! error: a construct name is not in this subset
do10i=1,5 ! error: a keyword with no blank after it is not in this subset
10 format (en12.3) ! error: EN is not in this subset
end
