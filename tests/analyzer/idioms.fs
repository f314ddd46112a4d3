\ Idioms of real programs, in the form of checker.fs.

\ === prose and parsed input in comments
: a ( n -- n = the double of it ) 2* ;
: b ( "name" -- ) parse-name type ;
: c ( x -- y , doubled ) 2* ;
: d ( this is not -- a stack comment ) drop drop drop ;
: e ( a b --- c) + ;
: f ( a b - c ) + ;
: g ( str -- ) type ;                          \ want g 2 0 0 0
\ === a comment after a backslash binds
: a \ x -- y
  2* ;
: b dup ; \ fine
: c \ x -- y z z2                              \ want fault comment-mismatch
  2* ;
\ === locals that omit the result
: a { x y -- } x y + ;                         \ want fault comment-mismatch
\ === the same flag tested twice
variable loud
: a ( -- ) loud @ if 1 then loud @ if . then ; \ want a 0 0 0 0
\ === a loop of known length
: a ( -- a b c ) 3 0 do i loop ;               \ want a 0 3 0 0
\ === a word that takes an xt
: twice dup >r execute r> execute ;
: a ['] 1+ twice ;                             \ want a 1 1 0 0
: b [: + ;] twice ;                            \ want b 3 1 0 0
\ === a user's block comment
: (* begin parse-name dup if s" *)" compare else 2drop refill then 0= until ; immediate
(* none of
   this is code *)
: a 1 ;                                        \ want a 0 1 0 0
\ === a state-smart word
: & state @ if postpone ['] else ' then ; immediate
: a & + execute ;                              \ want a 2 1 0 0
\ === text macros
: inc s" 1 +" evaluate ; immediate
: a inc inc ;                                  \ want a 1 1 0 0
\ === a defining word that defines a macro
: lit: create , immediate does> @ postpone literal ;
5 lit: five
: a five + ;                                   \ want a 1 1 0 0
\ === a defining word in a loop
: enums 0 do i constant loop ;
3 enums red green blue
: a red blue ;                                 \ want a 0 2 0 0
\ === search order
vocabulary shapes  also shapes definitions
: dup 1 2 3 ;
previous definitions
: a dup ;                                      \ want a 1 2 0 0
\ === leaving the caller on purpose
: out r> drop ;
: a ( n -- ) if out then ;
\ === a missing >r
: a ( n -- n ) 1+ r> ;                         \ want fault return-stack
\ === a double printed as a single
: a m* . ;                                     \ want fault double-mismatch
: b m* . . ;
\ === operands of a double word in the wrong order
: a ( n d -- d ) m+ ;                          \ want fault double-mismatch
\ === a missing semicolon costs one definition
: a 1                                          \ want fault unclosed-definition
variable v
: b v @ ;                                      \ want b 0 1 0 0
: c ( -- ) 1 ;                                 \ want fault comment-mismatch
\ === an undefined word does not hide later faults
frobnicate                                     \ want fault undefined-word
: a ;
1 + .                                          \ want fault stack-underflow
\ === assembler is not read
code add ( a b -- c ) ax bx add, next, end-code
: a add ;                                      \ want a 2 1 0 0
\ === tests
T{ 1 2 + -> 3 }T
T{ : a 1 ; -> }T
T{ a -> 1 }T
\ === the user's own test for zero
0 constant nil
: nil= nil = ;
: find-it ( n -- n x | 0 ) dup if 1 then ;
: a ( n -- flag ) find-it nil= dup 0= if nip then ;   \ want a 1 1 0 0
\ === complex numbers and flags in float comments
: conjugate ( z -- z' ) fnegate ;
: z+ ( z1 z2 -- z ) frot f+ f-rot f+ fswap ;   \ want z+ 0 0 4 2
: above ( F: r1 r2 -- flag ) fswap f< ;
\ === an assembler has its own words
also assembler definitions  : loop ;  previous definitions
: a 3 0 do loop ;                              \ want a 0 0 0 0
\ === a loop that only drops is meant
: drops ( n -- ) 0 ?do drop loop ;
\ === words for nothing in a comment
: a ( n -- void ) . ;
\ === a word that goes back in its line is followed once
: again? >in off ;
again?
: a 1 ;                                        \ want a 0 1 0 0
\ === a case over named constants needs no default
1 constant red  2 constant green
: a ( n -- n ) case red of 10 endof green of 20 endof endcase ;   \ want a 1 1 0 0
: b ( n -- n ) case 1 of 10 endof 2 of 20 endof endcase ;         \ want fault branch-mismatch
\ === a zero on top tells outcomes apart
: rest ( a u -- 0 | a u ) dup 0> if 1 /string else 2drop 0 then ;
: a ( a u -- ) rest ?dup if type then ;        \ want a 2 0 0 0
\ === a dropped flag takes success for granted
: head ( a u -- c true | false ) if c@ true else drop false then ;
: a ( a u -- c ) head drop ;                   \ want a 2 1 0 0
: c ( a u -- ) a ;                             \ want fault comment-mismatch
: b ( a u -- ) head drop ;                     \ want fault ignored-result
\ === a word that asks the depth takes what it finds
: two? ( -- flag ) depth 1 > ;
: a ( n1 n2 -- ) two? if 2drop then ;
\ === a program's own standard words are read as those
: value create , does> @ ;
: to ' >body state @ if postpone literal postpone ! else ! then ; immediate
: if here 0 , ; immediate  : then here swap ! ; immediate
0 value v
: a if 1 to v then ;                           \ want a 1 0 0 0
\ === a plain word with a standard name keeps its own meaning
: find ( key list -- node ) nip ;
: a find ;                                     \ want a 2 1 0 0
\ === skipped code is held to its comment, unless it is switched off
[undefined] nip [if]
: nip ( a b -- b ) drop drop ;                 \ want fault comment-mismatch
: only-there ( -- ) unheard-of ;
[then]
0 [if] : a ( -- ) 1 ; [then]
1 [if] : b ; [else] : b ( -- ) 1 ; [then]
\ === one name is not one cell and two at once
: a ( n -- d ) dup 0< if dup then ;            \ want fault branch-mismatch
\ === a name that starts with d is a double only where the body says so
: a ( dst -- ) 2drop ;                         \ want fault comment-mismatch
: b ( dscale addr -- ) 2! ;
\ === too much is taken before an unknown word
: a ( xt -- ) rot rot execute ;                \ want fault comment-mismatch
\ === a missing >r before an unknown word
: a ( xt n -- ) r@ . r> swap execute ;         \ want fault return-stack
\ === a comment on a stack of the user's own
: a ( s: x -- ) ( q: a b -- b ) drop ;
: b ( q: a b -- b ) ;
\ === prose after an ellipsis
: a ( c1 ... cn n -- stores all of the bytes ) 0 ?do c, loop ;
\ === tests show that a depth is meant to vary
: a if 1 then ;
T{ 0 a -> }T  T{ 1 a -> 1 }T
\ === brackets that leave something behind
: a ( -- n ) [ 6 7 ] literal ;                 \ want fault unbalanced-control
\ === code laid down by hand
: a ( n -- ) [ $90 c, ] ;
\ === a marker that forgets the last load
-lib  marker -lib
\ === words in a list that we lost track of
variable lists  wordlist lists !  here @ set-current
lists @ set-current : inner 1 ; here @ >order
: a inner ;                                    \ want a 0 1 0 0
\ === floats that stand for pairs
: dd+ frot f+ f-rot f+ fswap ;
: a ( F: x y -- z ) dd+ ;
\ === a word that does one of several things
: a case 0 of endof 1 of drop endof 2 of 2drop endof endcase ;
\ === one loop parks what another takes back
: a ( -- ) 0 >r begin key dup while >r repeat drop begin r> ?dup while emit repeat ;
\ === complex results under plain names
: zdup ( F: z -- z z ) fover fover ;
: roots ( F: a -- root1 root2 ) fdup fnegate zdup ;
\ === text that a word reads to an end that we cannot see
: doc( begin refill while source pad swap move pad c@ [char] ) = if exit then repeat ;
doc(
Some prose, of
several lines.
)
\ === a float comment with no direction
: a ( obj -- ) ( F: angle ) f@ ;
\ === an arm that is meant to abort
: failed? ( n -- flag ) 0< ;
: a ( n -- ) dup 2 < if failed? abort" too small" then . ;
\ === the comment of a word that takes an xt holds only for some
defer action
: each ( x n xt -- x ) is action 0 ?do action loop ;
: a ( F: r -- ) 3 ['] fdup each fdrop ;
\ === a cell word on floats
: a ( F: r1 r2 -- r3 ) + ;                     \ want fault float-mismatch
\ === commas between items
: cell# ( row,col -- n ) swap 8 * + ;          \ want cell# 2 1 0 0
: at ( a[i,j] -- n ) @ ;
: bad ( row,col -- n ) + + ;                   \ want fault comment-mismatch
\ === a quoted result is a string's address
: digits ( n -- "n" count ) 0 <# #s #> ;       \ want digits 1 2 0 0
\ === inputs and outputs in two pairs
: label ( n -- ) ( -- c-addr u ) 0 <# #s #> ;
\ === f beside t is false
defer take ( list -- item t | f )
: first ( list -- item | 0 ) take 0= if 0 then ;   \ want first 1 1 0 0
\ === a case that covers all that a mask leaves
: a ( n -- n ) 3 and case 0 of 5 endof 1 of 6 endof 2 of 7 endof 3 of 8 endof endcase ;   \ want a 1 1 0 0
: b ( n -- n ) 2 mod case 0 of 5 endof 1 of 6 endof endcase ;
: c ( n -- n ) 3 and case 0 of 5 endof 1 of 6 endof 2 of 7 endof endcase ;   \ want fault branch-mismatch
\ === a default that aborts
: day ( n -- c-addr u ) case 1 of s" Mon" endof 2 of s" Tue" endof abort" no such day" endcase ;
\ === a loop over a row of numbers
: bits ( -- x ) -1 9 7 5 4 2 0 0 begin swap dup 0>= while 1 swap lshift or repeat drop ;
\ === a name that stands for a pair throughout
: tag ( obj -- n ) nip ;                       \ want information wide-name
: same ( obj1 obj2 -- flag ) d= ;
: zero ( -- obj ) 0 0 ;
: wrong ( obj -- ) + + + + ;                   \ want fault comment-mismatch
\ === a name that is one cell as often
: size ( obj -- n ) @ ;
: link ( obj -- n ) cell+ @ ;
: tag ( obj -- n ) nip ;                       \ want fault comment-mismatch
: same ( obj1 obj2 -- flag ) d= ;              \ want fault comment-mismatch
: zero ( -- obj ) 0 0 ;                        \ want fault comment-mismatch
\ === the odd one out is held to a name that stands for a pair
: size ( obj -- n ) @ ;                        \ want fault comment-mismatch
: tag ( obj -- n ) nip ;                       \ want information wide-name
: same ( obj1 obj2 -- flag ) d= ;
: zero ( -- obj ) 0 0 ;
: user ( obj -- n ) tag 1+ ;                   \ want user 2 1 0 0
: wrong ( obj -- n ) drop tag ;                \ want fault comment-mismatch
\ === small words are names for items too
: a ( it this -- it ) drop drop ;              \ want fault comment-mismatch
: b ( ax ay bx by -- used ) + + ;              \ want fault comment-mismatch
: c ( [] -- addr ) cell+ ;                     \ want c 1 1 0 0
\ === a remark after a bar is no outcome
defer move-left ( n -- | move cursor left by n columns )
: a ( -- ) 3 move-left ;                       \ want a 0 0 0 0
\ === an output named r is a cell when its callers use it as one
defer leftover ( a b -- r )
: odd? ( n -- flag ) 2 leftover 0<> ;          \ want odd? 1 1 0 0
\ === a flagged callee does not hide a fault that it cannot explain
: latch! ( -- flag ) drop ;                    \ want fault comment-mismatch
: sample ( a b -- n ) [: true latch! 5 ;] execute 2 pick drop ;   \ want fault comment-mismatch
\ === callers agree on what an unknown word does, and find the one that does not
defer plot
: a ( x y -- ) plot ;
: b ( x -- ) dup plot ;
: c 0 0 plot 1 ;                               \ want c 0 1 0 0
: d ( x y -- ) over plot ;                     \ want fault comment-mismatch
\ === a token that a loop runs keeps the loop in balance
: each >r begin dup while dup @ r@ execute cell+ @ repeat r> 2drop ;   \ want each 2 0 0 0
\ === a token reaches its variable through a word that sets it
variable handler
: on-key handler ! ;
' emit on-key
: quiet ['] drop on-key ;
: press key handler @ execute ;                \ want press 0 0 0 0
: twice ( -- ) key dup handler @ execute ;     \ want fault comment-mismatch
\ === C functions, by their types
c-function c-pow pow r r -- r
c-function c-seek lseek n d n -- d  ( fd offset whence -- position )
c-function c-free free a -- void
: cube 3e c-pow ;                              \ want cube 0 0 1 1
: rewind 0. 0 c-seek ;                         \ want rewind 1 2 0 0
: release ( addr -- ) c-free drop ;            \ want fault comment-mismatch
\ === a program's own :noname
: :noname here 0 , ] ;
:noname 1 if 2 . then ; drop
\ === a defining word that cannot be followed keeps its name to itself
: kind ( x "name" -- ) parse-name nextname 1 0 const-does> ;
5 kind five
: six 6 ;
: a six ;                                      \ want a 0 1 0 0
\ === a fault is passed on as the body has it
: sign-and-size ( n -- sign size ) s>d tuck dabs ;   \ want fault comment-mismatch
: text ( n -- c-addr ) sign-and-size <# #s rot sign #> ;   \ want fault comment-mismatch
: show ( n -- ) text type ;
\ === a dispatcher whose comment leaves the results out
: send { object slot -- } object object @ slot + @ execute ;
: size ( object -- n ) 8 send ;
\ === definitions that start in a way that is not seen
variable starter  : start starter @ execute ;
start 1 ;
start 2 ;
start 3 ;
start 4 ;
start 5 ;
\ === a comment that leaves out what the body plainly gives is not held against callers
defer fill-pad
: text ( n -- ) fill-pad pad count ;           \ want fault comment-mismatch
: show ( n -- ) text type ;
\ === a word in doubt does not excuse what comes before it, or another arm
: send ( n -- ) cells here + @ execute ;
: a ( n -- ) + send ;                          \ want fault comment-mismatch
: b ( flag -- ) if 1 send else drop then ;     \ want fault comment-mismatch
: c ( -- ) fdrop 1 send ;                      \ want fault comment-mismatch
: d ( -- ) 1 send . ;
: e ( n -- ) 0 ?do 1 send drop loop ;
\ === a hook that takes nothing is held to its comment
variable hook
: beep ( -- ) hook @ execute ;
: warn ( -- ) beep 1 ;                         \ want fault comment-mismatch
\ === a hyphen before an i does not make a complex number
: a ( F: ray-index -- r ) f* ;                 \ want fault comment-mismatch
: b ( F: x-iy -- r ) f* ;
\ === a second pair for floats confirms a word that calls a doubtful one
: next-seed ( u -- u u ) 1+ ;                  \ want fault comment-mismatch
: chance ( u -- u ) ( -- f ) next-seed dup s>f ;
: skip-one ( u -- u ) chance ;                 \ want fault comment-mismatch
\ === locals in two declarations
: a { c d -- n } { b } b c + d + ;             \ want a 3 1 0 0
: b { c d -- n } { b } b c + d ;               \ want fault comment-mismatch
\ === a fetch from the return stack with nothing parked
: a ( d addr -- ) 1 r@ 2! r> ! ;               \ want fault return-stack
: b ( list xt -- ) { xt } begin dup while dup @ xt execute r> cell+ @ repeat drop ;   \ want fault return-stack
\ === a float comment in a skipped arm
[undefined] dup [if]
: add! ( addr -- ) ( F: r -- ) f@ f+ f! ;      \ want fault comment-mismatch
: sub! ( r addr -- ) dup >r f@ f- r> f! ;
[then]
\ === a vocabulary behind a deferred word
vocabulary serial  defer port
also serial definitions  : waiting ( -- n ) 0 ;  previous definitions
' serial is port
also port
: ready? ( -- flag ) waiting 0> ;              \ want ready? 0 1 0 0
\ === more prose in comments
: a ( -- flag -> no answer came ) key? ;
: b ( -- number bytes left to send ) 3 ;
: c ( -- first from to step ) 3 ;              \ want fault comment-mismatch
: d ( da n -- da+n ) m+ ;
\ === a system's own literal, marked immediate in its body
: literal immediate here , , ;
: star [ char * ] literal ;                    \ want star 0 1 0 0
\ === a word that picks by the depth does not excuse its callers
: (argument) ( n -- x ) depth swap - pick ;
: argument ( n -- x ) 1+ (argument) ;
: both ( n -- x1 x2 ) argument swap argument ;   \ want fault comment-mismatch
\ === a list before the locals names the inputs under them
: fold ( x ) { list scale -- x2 } list @ scale * + ;   \ want fold 3 1 0 0
\ === a word that runs one whose depth varies is not held against its callers
: call ( ... s -- ??? ) execute ;
: ask ( s -- ) call ;
: try-it ['] ask catch throw ;
: read ( a u -- n ) pad try-it ;
\ === a name spelt as a double may be a pointer to one
: unbox ( double -- x0 x1 ) [ $90 c, ] ;
: low ( box -- x ) unbox drop ;
\ === a comment that stands in for a body has wide names too
: home ( -- spot ) 0 0 ;                       \ want information wide-name
: .spot ( spot -- ) swap . . ;
: reach ( spot -- n ) abs swap abs + ;
defer plot ( spot -- )
: origin ( -- ) 0 0 plot ;
: half ( -- ) 0 plot ;                         \ want fault comment-mismatch
\ === a comment in two pairs of parentheses
: mix ( a b )
  ( c d -- e ) + + + ;                         \ want mix 4 1 0 0
\ === a string before its length is one cell
: keep ( str u -- ) 2drop drop ;               \ want fault comment-mismatch
\ === a primed name is as wide as the one that is marked as a double
defer halve ( D: x -- x' )
: a ( d -- d ) halve ;                         \ want a 2 2 0 0
\ === a word that hands a token on leaves the token's inputs out of its comment
variable lock
: with-lock ( xt -- ) 1 lock ! execute 0 lock ! ;
: with-screen ( xt -- ) page with-lock ;
: show ( n -- ) [: . ;] with-screen ;          \ want show 1 0 0 0
: wrong ( n -- ) [: . . ;] with-screen ;       \ want fault comment-mismatch
\ === a comment on floats after locals that are the comment on cells
: scaled { n -- } ( F: r -- ) n s>f f* f. ;    \ want scaled 1 0 1 0
\ === a word that sends a message passes on what lies under its inputs
variable selectors
: selector ( "name" -- ) create selectors @ , 1 selectors +! does> @ over @ + @ execute ;
selector :setup
: build ( class -- obj ) here swap , dup >r :setup r> ;
: on-heap ( class -- obj ) build ;
: >cell ( n -- obj ) pad on-heap ;
\ === a coroutine's partner may do anything to the stack
: co r> r> swap >r >r ;
: producer ( n -- ) begin 100 + dup co again ;
\ === the control-flow stack may be the data stack
: push-current ( wid -- ) ( C: -- old ) get-current swap set-current ;
: spare ( wid -- ) ( C: -- old ) get-current dup rot set-current ; \ want fault comment-mismatch
\ === a name is not as wide as its primed form
defer widen ( x -- D: x' )
: a ( n -- d ) widen ;                         \ want a 1 2 0 0
\ === a deferred word's wrong comment is blamed once, not at each caller
defer plot ( -- )
: dash ( x y -- ) 2dup plot 1+ plot ;
: dashes ( x y -- ) 2dup dash dash ;
: (plot) ( x y -- ) at-xy 42 emit ;
' (plot) is plot                               \ want fault action-mismatch
\ === `#` is a count, and `name execution:` a phase
: size ( list -- # ) cell+ @ ;
: member create , does> ( name execution: addr1 -- addr2 ) @ + ;
8 member >next
: last ( node -- ) >next ;                     \ want fault comment-mismatch
\ === `?dup 0>` tests a number that is not negative
: log2 ( u -- n ) 0 swap begin 2/ ?dup 0> while swap 1+ swap repeat ; \ want log2 1 1 0 0
: sign? ( n -- ) dup 0> if . then ;            \ want fault branch-mismatch
\ === a word that walks a list runs its token on each item
: .one ( nt -- flag ) name>string type true ;
: .all ['] .one swap traverse-wordlist ;       \ want .all 1 0 0 0
: how-many 0 [: drop 1+ true ;] rot traverse-wordlist ; \ want how-many 1 1 0 0
: .lines ['] type $[]map ;                     \ want .lines 1 0 0 0
: no-flag ['] drop swap traverse-wordlist ;    \ want fault loop-leak
\ === `within` decides what is compiled
3 constant mode
: pick-one [ mode 5 9 within ] [if] 1 2 [else] 1 [then] ; \ want pick-one 0 1 0 0
\ === a macro compiles the name that it parses with its text
: 'th s" cells" evaluate bl word count evaluate s" +" evaluate ; immediate \ want 'th 0 0 0 0
\ === `rp@` leaves the return stack as it is
: next-char ( -- char ) 0 >r rp@ 1 stdin read-file 2drop r> ;
: lost-char ( -- ) 0 >r rp@ 1 stdin read-file 2drop ; \ want fault return-stack
\ === a standard name for a cell is never a wide one
: shut ( -- ior ) 0 0 ;                        \ want fault comment-mismatch
: sync ( -- ior ) 0 0 ;                        \ want fault comment-mismatch
: wipe ( -- ior ) 0 0 ;                        \ want fault comment-mismatch
\ === a structure in another system's manner is blamed once
struct
  cell field p.x                               \ want fault stack-underflow
  cell field p.y
end-struct point
: copy-point ( from to -- ) point move ;
\ === a count before a plural
: eight ( -- 8 digits ) 8 0 do key loop ;
: one ( -- 1 digit ) key ;                     \ want fault comment-mismatch
\ === a pair is held to its size whatever lies under it
\ dialect flashforth
board-setup                                    \ want fault undefined-word
1 2 2con pair
: first ( -- n ) pair ;                        \ want fault comment-mismatch
\ === several words for one item
: range-of ( -- distance in cm ) 42 ;
: select ( slave address -- ) drop ;
: wrapped ( x -- corrected x ) 7 and ;
: store ( value address -- ) drop ;            \ want fault comment-mismatch
\ === a dot for the high cell, a row that ends in `xn`, and a dash for nothing
: less ( d . n -- d . ) negate m+ ;
: lay-out ( x1 x2 xn n -- ) 0 ?do , loop ;
: guess ( answer try -- answer or - ) over = if drop then ;
\ === `r` beside `g` is a colour
defer device-colour
: colour ( r g b -- ) device-colour ;
: grey ( n -- ) dup dup colour ;               \ want grey 1 0 0 0
\ === a name that one word gives and another takes is wide
: text@ ( var -- txt ) count ;                 \ want fault wide-name
: .text ( txt -- ) type ;
: sides ( l w h -- sum ) ;                     \ want fault comment-mismatch
: edges ( l w h -- sum ) rot ;                 \ want fault comment-mismatch
\ === a string of blanks, and floats on the return stack
: blank$ ( -- c-addr u ) " " ;
: twice ( F: r -- r r ) f>r fr@ fr> ;
\ === ESP32forth aborts with no flag, and measures files in single cells
\ dialect esp32forth
: started ( flag -- ) 0= if abort" no bus" then ;
: size ( fileid -- u ) file-size throw ;
: wide ( fileid -- u ) file-size throw drop ;  \ want fault comment-mismatch
\ === pForth's dashes, a hash for a number, and a comment that says what the word does
: close? ( -- flag ) ( r1 r2 -f- ) f- fabs 1e f< ;
: line# ( -- # , of the current line ) 1 ;
: wipe ( -- clear screen ) page ;
: sizes ( -- width height ) page ;             \ want fault comment-mismatch
\ === a system's own brackets
: [ 0 state ! ; immediate
: ] 1 state ! ;
: three ( -- n ) [ 1 2 + ] literal ;           \ want three 0 1 0 0
\ === an undefined word is no `unloop`, unless it stands where one would
: slot-of ( n -- u ) 8 0 do dup i
  slot@ = if                                   \ want fault undefined-word
  drop 1 . i exit then loop ;                  \ want fault missing-unloop
: first-free ( -- u ) 8 0 do key? if i
  undo exit then loop 0 ;                      \ want fault undefined-word
\ === a program's own version of gforth's `field`
: at-offset does> @ + ;
: at-start does> drop ;
: field ( align1 offset1 align size "name" -- align2 offset2 )
  create 2 pick , rot + >r max r> here 8 and if at-offset else at-start then ;
struct cell% field next-node end-struct node%
: nodes ( node -- ) begin dup while dup next-node @ repeat drop ; \ want fault loop-leak
\ === a prime that stands apart
: even ( addr -- addr ' ) -2 and ;
\ === `y` is as wide as `x`
: neg ( x -- negx ) dnegate ;                  \ want fault wide-name
: size ( x -- absx ) dabs ;
: show ( x -- ) d. ;
: half ( y -- halfy ) d2/ ;                    \ want fault wide-name
\ === a function of a wide input is as wide, where its body cannot be followed
: neg ( x -- negx ) dnegate ;                  \ want fault wide-name
: size ( x -- absx ) dabs ;
: show ( x -- ) d. ;
: sine ( x -- sinx ) s" series" evaluate ;
: flipped ( x -- sinx ) sine dnegate ;
\ === a standard word that is built from arithmetic keeps its effect
: drop dup - - ;
: skip ( x -- ) drop ;                         \ want skip 1 0 0 0
: twice ( x -- ) dup drop ;                    \ want fault comment-mismatch
\ === digits around a `d` are a cell, not a float
6d $80 2constant capture
: input ( -- addr ) 7d00 ;                     \ want input 0 1 0 0
\ === three arms or more need no default, unless the value is a key or something is only left over
: turn ( u -- u ) case 0 of 2 endof 1 of 3 endof 4 of 1 endof endcase ;  \ want information no-default
: pair ( u -- u ) case 0 of 2 endof 1 of 3 endof endcase ; \ want fault branch-mismatch
: asked ( -- u ) key case 48 of 2 endof 49 of 3 endof 50 of 1 endof endcase ; \ want fault branch-mismatch
: left ( u -- ) dup 3 = if . else dup 5 = if . else dup 9 = if . then then then ; \ want fault branch-mismatch
: twice ( u -- ) turn turn ;    \ want fault comment-mismatch
\ === a test that one of the user's words ends
: gives-one 1 -> 1 }T ;
T{ gives-one
\ === current gforth postpones a number
: seven postpone 7 ; immediate
: week ( -- n ) seven ;         \ want week 0 1 0 0
: wrong ( -- ) seven ;          \ want fault comment-mismatch
\ === the description of a package
forth-package
key-value description Sorts the items of a list
key-list tags sorting
end-forth-package
\ === a word that is missing, and means one thing on many systems, is followed
: past ( addr -- addr2 ) 2+ ;   \ want fault undefined-word
: both ( addr -- ) 2+ @ ;       \ want fault undefined-word comment-mismatch
\ === a comment in doubt binds once one caller agrees with it
: ready? ( port -- ? ) [ $90 c, ] ;
: wait ( port -- ) begin dup ready? until drop ;
: poll ( port -- ) dup ready? if cr then ;  \ want fault comment-mismatch
\ === `r> drop` does not excuse a `>r` that is missing
: floor ( d n -- r q ) dup >r sm/rem over 0< if r> + exit then r> drop ;
: short ( d n -- r q ) dup 2dup xor 0< >r sm/rem over r> and if 1- swap r> + swap exit then r> drop ; \ want fault return-stack
\ === several words in angle brackets are one item
: following ( node -- <next node> ) @ ;
\ === a star after a name is a row, and the arms of a `case` may name variables
: store-all ( item* addr n -- ) cells bounds ?do i ! cell +loop ;
variable red  variable green
: level ( colour -- n ) case red of 1 endof green of 2 endof endcase ;
\ === zero may be either operand
: or-none ( -- x ) key? if 1 2 else 0 then 0 over <> if nip then ;
\ === `not` turns a flag round
\ dialect pforth
: next? ( -- c true | false ) key? if key true else false then ;
: or-blank ( -- c ) next? not if bl then ;
: wrong ( -- c ) next? not not if bl then ;    \ want fault ignored-result
\ === a `not` that inverts every bit does so too
\ dialect mecrisp
: next? ( -- c true | false ) key? if key true else false then ;
: or-blank ( -- c ) next? not if bl then ;
\ === a word with two actions and a quote in its name reads a string
:noname [char] " parse type ;
:noname postpone s" postpone type ;
interpret/compile: say"
: greet say" hello there" ;
say" hello again"
\ === `[or]` parts two outcomes
: sorted ( n1 n2 --- n2 n1 [OR] n1 n2 ) 2dup > if swap then ;
\ === a backslash between two items
: mix ( crc\char -- crc ) xor ;
\ === an application's own `i` and `search`
variable cursor  variable hook
: next-item hook @ execute ;
: i next-item 1 cursor +! ;     \ want information hides-control-word
: search next-item 0 ;
: three i i i ;
: found ( -- ) search . ;
\ === a word that shuffles wide items by other such words, and `f` as a flag beside them
: pdup ( f -- f f ) over over ;     \ want information wide-name
: pdrop ( f -- ) drop drop ;
: pswap ( f1 f2 -- f2 f1 ) rot >r rot r> ;
: pover ( f1 f2 -- f1 f2 f1 ) 3 pick 3 pick ;
: pnip ( f1 f2 -- f2 ) pswap pdrop ;
: second ( f1 f2 -- n ) pnip + ;
: above ( n1 n2 -- f ) > ;
: of-pair ( d -- f-scaled ) d2* ;
\ === current gforth's prefixes for `to`, `+to` and `'`
0 value total
: reset ( n -- ) ->total 1 +>total ;    \ want reset 1 0 0 0
: double ( n -- n ) `2* execute ;       \ want double 1 1 0 0
: wrong ( -- ) ->total ;                \ want fault comment-mismatch
\ === the name after `ascii` is no call, though the word is missing
: brace ( -- c ) ascii { ;              \ want fault undefined-word
\ === a remark may follow the items after a backslash
: gcd \ a b -- c   Euclid's way
  begin ?dup while tuck mod repeat ;
: lower \ n -- m rounded down
  -2 and ;
: wrong \ n -- m k   \ want fault comment-mismatch
  -2 and ;
\ === a name for the items on a stack of the program's own
variable top
: push ( n -- big ) top ! ;             \ want information wide-name
: zero ( -- big ) 0 top ! ;
: show ( big -- ) top ? ;
: odd ( big -- ) top ! ;                \ want information comment-mismatch
\ === after the dashes of locals, the brace needs no blank
: span { low high -- width} high low - ;       \ want span 2 1 0 0
: wrong { low high -- width} high low ;        \ want fault comment-mismatch
\ === parentheses among locals may show what stays on the stack
: add { ( sum ) n -- ( sum ) } n + ;           \ want add 2 1 0 0
: corner! { box ( x y ) -- } box cell+ ! box ! ;
: half { n ( an even one ) -- n/2 } n 2/ ;
: wrong { ( sum ) n -- } n + ;                 \ want fault comment-mismatch
\ === a recursive call may give its inputs other parts
: walk { next from last -- } next last <> if next 1- next from recurse then ;
\ === pForth's floats need no exponent, and a comma may part the pairs of its comments
\ dialect pforth
: half ( r -f- r ) 0.5 f* ;
: whole ( r -f- , -- n , rounds ) fround f>s ;
: wrong ( r -f- , -- , rounds ) fround f>s ;   \ want fault comment-mismatch
