\ Moves a chain of masses on springs, kept in arrays of floats, and prints its energy.
100 constant masses
0.01e fconstant tick

: farray ( n "name" -- )  create here over floats allot swap floats erase
  does> ( n -- f-addr )  swap floats + ;
masses farray place
masses farray speed

: f+! ( f-addr -- ) ( F: r -- )  dup f@ f+ f! ;
: stretch ( n -- ) ( F: -- r )  dup 1+ place f@ place f@ f- ;

: step ( -- )
  masses 1- 1 do  i stretch i 1- stretch f- tick f* i speed f+!  loop
  masses 1- 1 do  i speed f@ tick f* i place f+!  loop ;

: energy ( F: -- r )
  0e masses 1- 0 do  i speed f@ fdup f* f+  i stretch fdup f* f+  loop 2e f/ ;

: main ( -- )
  1e masses 2/ place f!
  20000 0 do step loop
  10 set-precision energy fs. ;
