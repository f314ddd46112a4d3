\ Small systems and firmware, in the form of checker.fs. A case starts by naming its dialect.

\ === amforth pins, memories and registers
\ dialect amforth
PORTB 5 portpin: led
: blink led high 1ms led low ;                  \ want blink 0 0 0 0
: saved edp @e 1 TCCR0B c! ;                    \ want saved 0 1 0 0
Rdefer hook ( n -- )
: lit-up ( -- ) led is_high? ;                  \ want fault comment-mismatch
\ === stm8eforth compiles bit instructions between brackets
\ dialect stm8eforth
$5005 CONSTANT PB_ODR
NVM
: on [ 0 PB_ODR 5 ]B! ;                         \ want on 0 0 0 0
: on? [ PB_ODR 5 ]B? ;                          \ want on? 0 1 0 0
: pick-one [ PB_ODR 5 ]B@IF 1 ELSE 2 THEN ;     \ want pick-one 0 1 0 0
: digits <# # #S #> TYPE ;                      \ want digits 1 0 0 0
: stars FOR AFT 42 EMIT THEN NEXT ;             \ want stars 1 0 0 0
: poll ( -- ) ?KEY IF THEN ;                    \ want fault ignored-result
:NVM SAVEC IRET ;RAM $800E !
\\ Example:
no-such-word
\ === noforth values, bits and block comments
\ dialect noforth
(* this is
   not Forth
*)
0 value ticks
v: inside definitions
: tick incr ticks adr ticks @ ;                 \ want tick 0 1 0 0
: lamp dm 25 bitmask D000,0010 **bis ;          \ want lamp 0 0 0 0
: blanks bounds ch * skip ;                     \ want blanks 2 2 0 0
routine handler ( -- ) lr bx, end-code
: arm handler 0D irq! ;                         \ want arm 0 0 0 0
: halves ( x -- x ) h-h ;                       \ want fault comment-mismatch
\ === durexforth low addresses, values and assembler
\ dialect durexforth
: border 53280 c! 2 c@ drop ;                   \ want border 1 0 0 0
: back here 2 - to here ;                       \ want back 0 0 0 0
create stub 0 lda,# :- dex, -branch bne, rts,
: dot ( x y -- ) hires plot 1 ;                 \ want fault comment-mismatch
\ === openfirmware properties and numbers
\ dialect openfirmware
new-device " disk" device-name
0 instance value block#
struct /l field >start /n field >size constant /part
: mask ffff.0000 d# 10 ;                        \ want mask 0 2 0 0
: size " size" get-my-property if 0 else decode-int nip nip then ;  \ want size 0 1 0 0
: lost ( -- n ) " size" get-my-property if 0 else decode-int then ; \ want fault branch-mismatch
alias twice 2*
: four 2 twice ;                                \ want four 0 1 0 0
finish-device
\ === a number takes the base of the word before it
\ dialect openfirmware
: third-one d# 10 h# 8 - pick ;                 \ want third-one 3 4 0 0
: fourth-one o# 10 b# 101 - pick ;              \ want fourth-one 4 5 0 0
: wide d# 10. ;                                 \ want wide 0 2 0 0
: slip d# 1o ;                                  \ want fault undefined-word
\ === an immediate word in assembler may compile anything
\ dialect noforth
create field ( -- ) noname tos w add, next, end-code
does> flyer compile, , ; immediate
: status ( -- x ) [ 70 ] field @ ;
\ === the upload tool sends a line by whether a word is there
\ dialect mecrisp
#ifdef old-version old-version
#ifndef twice : twice 2* ;
#ifndef twice no-such-word
: four 2 twice ;                                \ want four 0 1 0 0
\ === instructions that only change a bit leave a body inferred
\ dialect flashforth
: on [ $ff8a 3 a, bsf, ] ;                      \ want on 0 0 0 0
: pulse ( -- ) [ $ff8a 3 a, bcf, ] 1 ;          \ want fault comment-mismatch
: pop ( x -- ) [ $ffed w, a, movf, ] ;
\ === zeptoforth starts a task with a count of its arguments
\ dialect zeptoforth
task import
: start 5 1 [: drop ;] 256 128 512 spawn run ;  \ want start 0 0 0 0
: bare 0 [: ;] 256 128 512 spawn ;              \ want bare 0 1 0 0
\ === words that run a token which is known
: report [: 1 . ;] $tmp ;                       \ want report 0 2 0 0
: logged [: . ;] stderr outfile-execute ;       \ want logged 1 0 0 0
\ === jonesforth finds and makes words by strings
\ dialect jonesforth
: header-of word find ;                         \ want header-of 0 1 0 0
: sign? 0< unless 1 else 2 then ;               \ want sign? 1 1 0 0
: room ( -- ) 8 allot ;                         \ want fault comment-mismatch
\ === a definition ends machine code that has no end-code
code spin here jmp,
: two 1 1 ;                                     \ want two 0 2 0 0
code stop rts, end-code
\ === a standard word in assembler has its usual effect
code or inx, rts, end-code
: either or ;                                   \ want either 2 1 0 0
\ === a cross compiler's own number prefix
: h# base @ >r hex 0. bl parse >number 2drop drop 1 , , r> base ! ; immediate
: mask h# ff00 ;                                \ want mask 0 1 0 0
\ === the base comes back although the stack was lost
hex base @ decimal  s" 1" getenv evaluate  base !
: mask 0ff ;                                    \ want mask 0 1 0 0
\ === gforth reads a string with no word before it
: greeting "hello, world" ;                     \ want greeting 0 2 0 0
: greet ( -- ) "hi" drop ;                      \ want fault comment-mismatch
\ === each chip has interrupt vectors of its own
\ dialect mecrisp
: attach irq-dma2s7 ! ;                         \ want attach 1 0 0 0
\ === an item of the system's own may take no cell
: end-unit ( unit-sys -- ) ;                    \ want end-unit 0 0 0 0
\ === machine code with no end-code ends at the next code word
code spin here jmp,
code tick ( -- n ) here jmp,
: two tick tick ;                               \ want two 0 2 0 0
\ === a word of the return stack may be laid down in line
\ dialect durexforth
: rdrop pla, pla, ; immediate
: second ( a b -- b ) swap >r rdrop ;            \ want second 2 1 0 0
