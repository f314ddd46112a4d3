\ Each definition here has a fault, on purpose.

: magnitude dup 0< if negate else drop then ;

: half ( F: r -- r ) 0.5 f* ;

: average ( a b -- c ) over + 2/ ;

: flip ( a b -- b a ) sawp ;
