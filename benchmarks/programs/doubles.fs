\ Sums modular powers and scaled squares, which need two cells.
2305843009213693951 constant modulus

: *mod ( u1 u2 -- u3 )  um* modulus um/mod drop ;

: power ( u-base u-exponent -- u )
  1 -rot begin dup while
    dup 1 and if >r tuck *mod swap r> then
    swap dup *mod swap 2/
  repeat 2drop ;

: powers ( -- d )  0. 60000 2 do  i i 1000003 * power 0 d+  loop ;
: squares ( -- d )  0. 1000000 0 do  i 40 lshift dup m* 7 1013 m*/ 2/ d+  loop ;

: main ( -- )  powers d. squares d. ;
