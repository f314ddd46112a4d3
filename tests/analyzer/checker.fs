\ Each "\ ===" line starts a separate file.
\ "\ want NAME a b c d": NAME takes a cells and leaves b, takes c floats and leaves d.
\ "\ want fault CODE": this line gets that warning or error, and "\ want information CODE" that note.
\ No other line may get any.

\ === shuffles
: third 2 pick ;                               \ want third 3 4 0 0
: bury 3 roll ;                                \ want bury 4 4 0 0
: under+ rot + swap ;                          \ want under+ 3 2 0 0
: dip+ >r + r> ;                               \ want dip+ 3 2 0 0
\ === doubles are two cells
: dsquare dup m* ;                             \ want dsquare 1 2 0 0
: big 1000000. d+ ;                            \ want big 2 2 0 0
: scale 355 113 m*/ ;                          \ want scale 2 2 0 0
\ === doubles built and taken apart by hand
: u>text ( u -- c-addr u ) 0 <# #s #> ;        \ want u>text 1 2 0 0
: low-half ( d -- u ) drop ;                   \ want low-half 2 1 0 0
: dcopy ( d -- d d ) over over ;               \ want dcopy 2 4 0 0
: park ( d n -- d ) >r 1. d+ r> m+ ;           \ want park 3 2 0 0
: dsign ( d -- flag ) nip 0< ;                 \ want dsign 2 1 0 0
: high-digit ( u -- n ) dup um* nip 0 10 um/mod drop ;   \ want high-digit 1 1 0 0
\ === floats have their own stack
: hypot fdup f* fswap fdup f* f+ fsqrt ;       \ want hypot 0 0 2 1
: fn* s>d d>f f* ;                             \ want fn* 1 0 1 1
: close? 1e-9 f~ ;                             \ want close? 0 1 2 0
\ === ways to write a float comment
: a1 ( F: r1 r2 -- r3 ) f+ ;
: a2 ( n -- ) ( F: r -- r ) s>d d>f f* ;
: a3 ( r1 r2 -- r3 ) f* ;
: a4 ( f-addr -- ; F: -- r ) f@ ;
: a5 ( x y -- z ) f- ;
\ === single where a double belongs
: w1 ( -- d ) 1 2. d+ ;                        \ want fault double-mismatch
\ === double where a single belongs
: w2 ( -- n ) 1. 2. + ;                        \ want fault double-mismatch
\ === a point makes a double, not a float
: w3 ( -- ) 1.5 f. ;                           \ want fault float-mismatch
\ === integer operator on floats
: w4 ( F: -- r ) 1e 2e + ;                     \ want fault float-mismatch
\ === right depth, wrong halves
: w5 ( -- d ) 5 100. m+ ;                      \ want fault double-mismatch
\ === float left behind
: w6 ( F: r -- r ) fdup fdup f* ;              \ want fault comment-mismatch
\ === comment disagrees with the body
: w7 ( a b -- c ) over + ;                     \ want fault comment-mismatch
\ === arms disagree
: w8 dup 0< if negate else drop then ;         \ want fault branch-mismatch
\ === early exit leaks
: w9 ( n -- flag ) dup 0< if false exit then 10 < ;   \ want fault exit-mismatch
\ === loop leaks
: w10 ( n -- ) 0 ?do i dup . loop ;            \ want fault loop-leak
\ === return stack left dirty
: w11 ( n -- ) >r 1 . ;                        \ want fault return-stack
\ === exit without unloop
: w12 ( -- n ) 9 0 do i 4 = if i exit then loop 0 ;   \ want fault missing-unloop
\ === missing then
: w13 ( flag -- ) if 1 . ;                     \ want fault unbalanced-control
\ === misspelt word
: w14 ( a b -- b a ) sawp ;                    \ want fault undefined-word
\ === underflow outside a definition
1 2 + + .                                      \ want fault stack-underflow
\ === a fault is reported once, at its cause
: broken ( n -- n ) dup dup * ;                \ want fault comment-mismatch
: user1 ( n -- n ) broken 1+ ;
: user2 ( n -- n ) user1 user1 ;
\ === flag decides the depth
: gcd begin ?dup while tuck mod repeat ;       \ want gcd 2 1 0 0
: show ?dup if . then ;                        \ want show 1 0 0 0
: half? ( n -- n/2 true | false ) dup 1 and if drop false else 2/ true then ;
: try-half half? if . then ;                   \ want try-half 1 0 0 0
: read-float >float 0= if 0e then ;            \ want read-float 2 0 0 1
\ === forgetting the conditional result
: w15 ( c-addr u -- ) forth-wordlist search-wordlist if ." found" then ;   \ want fault ignored-result
\ === paths that never return
: checked dup 0< if -24 throw then 2* ;        \ want checked 1 1 0 0
: pos ( n -- n ) dup 0> if exit then drop abort ;   \ want pos 1 1 0 0
\ === loops
: sum 0 swap 0 ?do i + loop ;                  \ want sum 1 1 0 0
: seek 9 0 do dup i = if drop i unloop exit then loop drop -1 ;   \ want seek 1 1 0 0
: skip0 begin dup while over c@ 48 = while 1 /string repeat then ;   \ want skip0 2 2 0 0
\ === a loop that says it varies
: ndrop ( x1 ... xn n -- ) 0 ?do drop loop ;
: count-up ( n -- 0 .. n-1 ) 0 ?do i loop ;
\ === case
: name# case 1 of 10 endof 2 of 20 endof 0 swap endcase ;   \ want name# 1 1 0 0
\ === case without a default result
: w16 ( n -- n ) case 1 of 10 endof endcase ;  \ want fault branch-mismatch
\ === recursion
: fact dup 1 > if dup 1- recurse * then ;      \ want fact 1 1 0 0
\ === locals
: lerp {: a b t :} b a - t 100 */ a + ;        \ want lerp 3 1 0 0
: fmix { f: x d: big n -- } x f. big d. n . ;  \ want fmix 3 0 1 0
: old locals| b a | a b - ;                    \ want old 2 1 0 0
\ === defining words
: array create cells allot does> swap cells + ;
10 array slots
: slot@ slots @ ;                              \ want slot@ 1 1 0 0
: const2 2* constant ;
4 const2 eight
: more eight + ;                               \ want more 1 1 0 0
\ === parsing words
: skip-word parse-name 2drop ;
skip-word not-a-word
: semi [char] ; ;                              \ want semi 0 1 0 0
: quote ." a ( b ; c" ;                        \ want quote 0 0 0 0
\ === macros
: unless postpone 0= postpone if ; immediate
: or-one dup unless drop 1 then ;              \ want or-one 1 1 0 0
: kilo [ 10 100 * ] literal * ;                \ want kilo 1 1 0 0
\ === execution tokens
: plus ['] + execute ;                         \ want plus 2 1 0 0
defer combine ( a b -- c )
: triple dup dup combine combine ;             \ want triple 1 1 0 0
: risky dup 0= throw ;
: safe ['] risky catch if drop 0 then ;        \ want safe 1 1 0 0
: call ( i*x xt -- j*x ) execute ;
\ === number bases and prefixes
hex
: mask ff and 1e + ;                           \ want mask 1 1 0 0
decimal
: lits $ff #10 %101 'a' #7. ;                  \ want lits 0 6 0 0
\ === conditional compilation
0 [if] anything ; goes : here [then]
[undefined] dup [if] : one 1 1 ; [else] : one 1 ; [then]
: two one one + ;                              \ want two 0 1 0 0
\ === redefinition binds early
: n1 1 ;
: uses-old n1 ;                                \ want uses-old 0 1 0 0
: n1 n1 n1 ;
: uses-new N1 ;                                \ want uses-new 0 2 0 0
\ === values
0 value hits  0. 2value total  0e fvalue mean
: note hits 1+ to hits to total to mean ;      \ want note 2 0 1 0
\ === structures
begin-structure point field: p.x field: p.y end-structure
: taxi dup p.x @ swap p.y @ + ;                \ want taxi 1 1 0 0
\ === a loop that starts the definition, and whose passes differ
: a begin ?dup while tuck search-wordlist repeat ;   \ want fault branch-mismatch
\ === after an unknown word, a defining word at the end of the line does not name the next line's word
publish variable                               \ want fault undefined-word
dup drop
: twice dup + ;                                \ want twice 1 1 0 0
