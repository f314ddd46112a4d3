\ A week of temperatures. The types keep Celsius and Fahrenheit apart.

DT FLOAT PROCREATES CELSIUS
DT FLOAT PROCREATES FAHRENHEIT

: DEGREES ( FLOAT -- CELSIUS ) CAST CELSIUS ;

\ One name for both directions: the type on the stack chooses.
: CONVERT ( CELSIUS -- FAHRENHEIT ) 9 * 5 / 32 + CAST FAHRENHEIT ;
: CONVERT ( FAHRENHEIT -- CELSIUS ) 32 - 5 * 9 / CAST CELSIUS ;

: . ( CELSIUS -- ) . ." C " ;
: . ( FAHRENHEIT -- ) . ." F " ;

7 CONSTANT DAYS
CREATE WEEK ( -- DATA -> CELSIUS ) DAYS FLOATS ALLOT

: RECORD ( CELSIUS UNSIGNED -- ) WEEK SWAP + ! ;

\ The loop steps by one float, and the result has the type that the address points to.
: MEAN ( DATA -> FLOAT UNSIGNED -- 2ND )
  LOCALS| COUNT FIRST |
  0E0 FIRST COUNT + FIRST ?DO I @ + LOOP
  COUNT / ;

: WARMEST ( -- CELSIUS )
  WEEK @ WEEK DAYS + WEEK DO I @ MAX LOOP ;

: REPORT ( -- )
  ." mean " WEEK DAYS MEAN DUP . CONVERT . CR
  ." warmest " WARMEST . CR ;

TESTING conversion
T{ 100E0 DEGREES CONVERT -> 212E0 }T
T{ -40E0 DEGREES CONVERT CONVERT -> -40E0 }T

TESTING a week
WEEK DAYS 18E0 DEGREES FILL
25E0 DEGREES 3 RECORD
T{ WEEK DAYS MEAN -> 19E0 }T
T{ WARMEST -> 25E0 }T
T{ WARMEST CONVERT F>S -> +77 }T
