\ A small machine whose instructions are a table of tokens, with a deferred hook after each.
: op-add   ( a n -- a' ) + ;
: op-xor   ( a n -- a' ) xor ;
: op-scale ( a n -- a' ) 7 and 1+ * $FFFFF and ;
: op-least ( a n -- a' ) 2dup > if - else + then ;
create operations  ' op-add , ' op-xor , ' op-scale , ' op-least ,

variable steps
: count-step ( a -- a ) 1 steps +! ;
: fold       ( a -- a' ) $FFFFFF and ;
defer hook

: step ( a n -- a' ) dup 3 and cells operations + @ execute hook ;
: steps-to ( a n -- a' ) 0 do i step loop ;
: main ( -- )
  1  ['] count-step is hook 2000000 steps-to
     ['] fold is hook       2000000 steps-to
  . steps ? cr ;
