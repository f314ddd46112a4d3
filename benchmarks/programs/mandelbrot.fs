\ Counts the steps that the points of a grid take to leave the Mandelbrot set.
400 constant side
200 constant most-steps

: escaped? ( -- flag ) ( F: x y -- )  fdup f* fswap fdup f* f+ 4e f> ;

: steps { f: re f: im -- n }
  0e 0e most-steps 0 do
    fover fover escaped? if fdrop fdrop i unloop exit then
    fover fover f* 2e f* im f+
    frot fdup f* frot fdup f* f- re f+ fswap
  loop
  fdrop fdrop most-steps ;

: coordinate ( n -- ) ( F: -- r )  s>d d>f 3e f* side s>d d>f f/ ;

: main ( -- )
  0 side 0 do
    side 0 do  i coordinate 2e f-  j coordinate 1.5e f-  steps +  loop
  loop . ;
