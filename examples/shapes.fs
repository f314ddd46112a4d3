\ Cells, doubles and floats, each on its own stack. Hover on any word.

12 constant dozen

\ The area of a rectangle.
: area ( width height -- n ) * ;

\ A product too large for one cell.
: big-area ( width height -- d ) m* ;

: circle ( F: radius -- area ) fdup f* pi f* ;

: gcd begin ?dup while tuck mod repeat ;

testing rectangles
T{ 3 4 area -> dozen }T
T{ 100000 100000 big-area -> 10000000000. }T

testing the rest
T{ 2e circle -> 12.566370614359172e }T
T{ 12 18 gcd -> 6 }T
