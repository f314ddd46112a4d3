\ Short strings, moved and compared: an insertion sort of names, and a search for each.
16 constant /name
400 constant #names
create names #names /name * allot
create spare /name allot
variable seed

: name ( n -- addr ) /name * names + ;
: random ( n -- u ) seed @ 1103515245 * 12345 + $7FFFFFFF and dup seed ! 8 rshift swap mod ;
: invent ( addr -- ) 9 random 4 + 2dup swap c! 0 do char+ 4 random [char] a + over c! loop drop ;
: before? ( addr1 addr2 -- flag ) count rot count 2swap compare 0< ;

: insert ( n -- )
  dup name spare /name move
  begin dup while spare over 1- name before? while
    dup 1- name count 2 pick name 2dup c! char+ swap cmove 1-
  repeat then
  name spare swap /name move ;

: position ( c-addr u -- n )
  #names 0 do 2dup i name count compare 0= if 2drop i unloop exit then loop 2drop -1 ;

: round ( -- n )
  #names 0 do i name invent i insert loop
  0 #names 0 do i name count position + loop ;
: main ( -- ) 1 seed ! 0 20 0 do round + loop . cr ;
