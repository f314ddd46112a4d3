\ Every depth here is right, and each definition has a fault, on purpose.

variable total
5 value limit

: add ( n -- ) total + total ! ;

: set ( n -- ) total swap ! ;

: over? ( n -- flag ) limit @ > ;

: greet s" hi" swap type ;
