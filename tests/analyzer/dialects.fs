\ What is special to each dialect, in the form of checker.fs. A case starts by naming its dialect.

\ === mecrisp variables, fixed point and loops
\ dialect mecrisp
0 variable ticks  1 2 3 3 nvariable three
: a 1,5 2,0 f* ;                               \ want a 0 2 0 0
: scale ( f_in -- f_out ) 0,5 f* ;
: b 4 0 do >r i . r> loop 1-foldable ;         \ want b 1 1 0 0
: c ( -- ) 1 $40010810 bis! inline ;
variable empty                                 \ want fault stack-underflow
\ === zeptoforth modules
\ dialect zeptoforth
begin-module shapes
  begin-module inner : two 1 2 ; end-module> import
  : sum two + ;                                \ want sum 0 1 0 0
end-module
: a shapes::sum $FFFF_FFFF ;                   \ want a 0 2 0 0
: b sum ;                                      \ want fault undefined-word
\ === zeptoforth words that run a quotation
\ dialect zeptoforth
lock import  lock-size buffer: guard
: a 16 [: { buf } buf c@ ;] with-allot ;       \ want a 0 1 0 0
: b ( -- ) [: 1 ;] guard with-lock ;           \ want fault comment-mismatch
: c ( D: x D: y -- D: z ) d+ ;
: e ( n -- ) 9 0 do dup i = if drop exit then loop drop ;
\ === zeptoforth classes
\ dialect zeptoforth
oo import
<object> begin-class <point>  cell member px  method px@ ( self -- x ) end-class
<point> begin-implement
  :noname { x self -- } self <object>->new x self px ! ; define new
  :noname px @ ; define px@
end-implement
: a <point> here init-object ;                 \ want a 1 0 0 0
: b ( p -- ) px@ ;                             \ want fault comment-mismatch
\ === flashforth numbers and loops
\ dialect flashforth
: a %1010.0101 #100. ;                         \ want a 0 3 0 0
: b ( n -- ) for r@ . next ;
: c ( addr -- ) !p>r 0 pc! r>p ;
: e ( n -- n ) case 1 of 10 endof default 20 endof endcase ;
\ === esp32forth
\ dialect esp32forth
: a ( n -- ) for aft i . then next ;
: b r| two
lines| ;                                       \ want b 0 2 0 0
: c ( pin -- ) dup output pinMode high digitalWrite ;
: e ( u -- a u ) <# #s #> ;
\ === kforth
\ dialect kforth
: table create 8 ?allot ! does> a@ ;
5 0 do i . loop
0 ptr p
: a ( addr -- ) to p ;
: b 2 39 syscall ;                             \ want b 2 1 0 0
\ === pforth
\ dialect pforth
anew task-demo  include? dup never-read.fth
: a { x | y -- } x -> y 1 +-> y ascii a $ 1F ; \ want fault comment-mismatch
:struct spot long spot_x ;struct  spot origin
: c origin s@ spot_x ;                         \ want c 0 1 0 0
10 array squares
: b squares @ ;                                \ want b 1 1 0 0
\ === swiftforth
\ dialect swiftforth
{ -----
a comment of several lines
----- }
: a ( flag -- ) -exit z" yes" zcount type ;
function: getpid ( -- n )
: b getpid ;                                   \ want b 0 1 0 0
\\ the rest is not read ;
\ === a standard program
\ dialect forth2012
: a -rot ;                                     \ want fault non-portable
: b a -rot ;                                   \ want b 3 3 0 0
: c 0x10 ;                                     \ want fault non-portable
\ === mecrisp's ?of drops the selector
\ dialect mecrisp
: band ( n -- n ) case dup 5 < ?of 1 endof dup 9 < ?of 2 endof 3 swap endcase ;   \ want band 1 1 0 0
: tier ( n -- n ) case dup 5 < ?of 1 endof dup 9 < ?of 2 endof dup 20 < ?of 3 endof endcase ; \ want information no-default
\ === a macro that runs a token from a table may parse or compile anything
\ dialect flashforth
create operands  5 constant r5
: op: bl word drop operands @ex ; immediate
: bump ( n -- n ) op: inc r5 ;
\ === a for loop is left early by replacing its count
\ dialect flashforth
: a ( -- ) 9 for key? if rdrop 0 >r then next ;
\ === with no floats, r is a cell
\ dialect openfirmware
defer go ( a r2 -- )
: b ( -- ) 1 2 go ;                            \ want b 0 0 0 0
