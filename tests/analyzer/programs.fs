\ Idioms that only the whole program explains, rebuilt small. Each loads in gforth 0.7.3. The format is that of checker.fs.

\ === a deferred word has the effect of the one action that is set further down
defer weigh
: both weigh swap weigh + ;                    \ want both 2 1 0 0
: grams ( item -- n ) cell+ @ ;
' grams is weigh
\ === a deferred word that is only set inside definitions, always to the same effect
defer shade
: dark 2/ ;
: light 2* ;
: night ['] dark is shade ;
: day ['] light is shade ;
: tint shade 255 and ;                         \ want tint 1 1 0 0
\ === a variable that only ever holds tokens of one effect
variable rounding
: down 10 / ;
: up 9 + 10 / ;
: floors ['] down rounding ! ;
: ceilings ['] up rounding ! ;
: tens rounding @ execute ;                    \ want tens 1 1 0 0
\ === a table of tokens that all have one effect
create ops ' + , ' - , ' * ,
: calc 3 mod cells ops + @ execute ;           \ want calc 3 1 0 0
\ === a defining word made with const-does>
: fixed ( n "name" -- ) 1 0 const-does> ;
12 fixed dozen
: gross dozen dozen * ;                        \ want gross 0 1 0 0
\ === an alias made by a word of your own
: nickname ( "old" "new" -- ) parse-name find-name name>int alias ;
nickname over second
: sum-keep second + ;                          \ want sum-keep 2 2 0 0
\ === the comment after a name stands in for a vector of your own making
: later ( "name" -- ) create ['] abort , does> @ execute ;
later twice ( n -- n )
: quad twice twice ;                           \ want quad 1 1 0 0
\ === a literal chooses the arm of a word whose depth varies
: combine ( ... n -- x ) case 0 of 0 endof 1 of negate endof 2 of + endof true abort" arity" endcase ;
: add2 2 combine ;                             \ want add2 2 1 0 0
\ === the difference of two depths is known
: scratch depth >r 7 8 9 depth r> - 0 do drop loop ;   \ want scratch 0 0 0 0
\ === commas part the items of a comment that stands in for a body
defer send ( addr,len -- )
: post ( addr,len -- n ) send 1 ;
: flood ( n -- ) 0 ?do s" ping" post drop loop ;   \ want post 2 1 0 0
\ === a comment gives the cells and a locals list gives the floats
: span ( -- n ) { f: lo f: hi -- f: width } hi lo f- 1 ;   \ want span 0 1 2 1
\ === a name for a pair, though some comments would also fit one cell
: home ( -- spot ) 0 0 ;                       \ want information wide-name
: .spot ( spot -- ) swap . . ;
: reach ( spot -- n ) abs swap abs + ;
: same? ( spot spot -- flag ) rot = -rot = and ;
: north ( spot -- spot ) 1+ ;
: south ( spot -- spot ) 1- ;
: mirror ( spot -- spot ) negate ;
\ === arms disagree, whatever the unknown word before them does
variable hook
: after ( n -- ) hook @ execute 0< if 1 else 1 2 then . ;   \ want fault branch-mismatch
\ === a loop leaks, and the doubtful word outside it cannot explain that
defer log-line
: note ( n -- ) . ;
' note is log-line
: countdown ( n -- ) dup log-line begin dup dup . 1- dup 0= until drop ;   \ want fault loop-leak
\ === the loop's cells are taken off the return stack and put back
: grid ( -- ) 3 0 do 7 >r 4 0 do 8 >r r> r> j swap >r i + swap >r . r> drop loop r> drop loop ;   \ want grid 0 0 0 0
\ === a name that is copied before it is given to the next definition
: stash ( addr u -- addr2 u ) here swap 2dup 2>r dup allot cmove 2r> align ;
: kind ( n "name" -- ) parse-name stash nextname constant ;
3 kind triangle
: corners triangle + ;                         \ want corners 1 1 0 0
\ === an assertion that always fails ends its path
: weight ( kind -- n )                         \ want weight 1 1 0 0
  case 1 of 10 endof 2 of 25 endof assert( false ) endcase ;
\ === one name stands for three cells throughout a file
: rgb+ ( col1 col2 -- col3 ) >r >r >r rot r> + rot r> + rot r> + ; \ want information wide-name
: dim ( col -- col' ) rot 2/ rot 2/ rot 2/ ;
: glow ( col -- n ) + + ;
: black ( -- col ) 0 0 0 ;
: .rgb ( col -- ) . . . ;
\ === a plain letter stands for a pair throughout a file
: fix-neg ( x -- negx ) dnegate ;              \ want information wide-name
: fix-abs ( x -- absx ) dabs ;
: fix-twice ( x -- twicex ) d2* ;
: fix-half ( x -- halfx ) d2/ ;
: fix. ( x -- ) d. ;
\ === the name of a file is a string
: open-journal ( filename -- fid ) w/o create-file throw ;
\ === prose among the items of a comment
: low-byte ( n -- 0 <= u < 256 ) 255 and ;
\ === a float comment and a list of locals share the work
: mark ( F: x y -- ) { colour size -- } f. f. colour . size . ;
\ === a word leaves its caller on one arm
: ?stop ( n -- n ) dup 0= if drop r> drop then ;
: show-some ( n -- ) ?stop . ;
\ === a deferred word without a comment is set once, further down
defer rank
: bonus rank 10 + ;                            \ want bonus 1 1 0 0
:noname ( player -- n ) cell+ @ ; is rank
\ === a token is kept in a value that is set further down
0 value area-xt
: both-sides area-xt execute 2* ;              \ want both-sides 2 1 0 0
: area * ;
' area to area-xt
\ === a table of tokens that agree
: up 1+ ;
: down 1- ;
: twice 2* ;
create moves ' up , ' down , ' twice ,
: move-by cells moves + @ execute ;            \ want move-by 2 1 0 0
\ === a message of gforth's object systems
require mini-oof.fs
object class cell var load-kg method stow end-class crate
:noname ( n o -- ) load-kg +! ; crate defines stow
: stow-one 1 swap stow ;                       \ want stow-one 1 0 0 0
\ === a system word that runs a literal token
: .bits ['] u. 2 base-execute ;                \ want .bits 1 0 0 0
\ === a defining word makes up the name
: reader ( offset "name" -- ) parse-name s" @" s+ nextname create , does> @ + @ ;
8 reader width
: span width@ 2* ;                             \ want span 1 1 0 0
\ === a macro lays down a literal by hand
: here-now here postpone lit , ; immediate
: birthplace here-now ;                        \ want birthplace 0 1 0 0
\ === a body is opened by a word that is not followed
defer open-body
: :rule parse-name 2drop open-body ;
' :noname is open-body
:rule girth { self -- n }
  self @ 2* ; drop
\ === the comment of a method is read
require objects.fs
object class
  m: ( x1 ... xn n sink -- )
    0 ?do . loop ;m method spill
  m: ( n sink -- ) dup . ;m method echo        \ want fault comment-mismatch
end-class sink
\ === a name that is copied to a buffer before it is looked up
create wanted 64 allot
: remember ( c-addr -- ) dup c@ 1+ wanted swap move ;
: via ( "name" -- ) bl word remember wanted count forth-wordlist search-wordlist drop compile, ; immediate
: sum via + ;                                  \ want sum 2 1 0 0
