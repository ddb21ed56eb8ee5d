\ A small stack machine that dispatches through a table of execution tokens.
variable pc
: operand ( -- n ) pc @ c@  1 pc +! ;
: op-push ( -- n ) operand ;
: op-add ( a b -- c ) + ;
: op-multiply ( a b -- c ) * $FFFFFF and ;
: op-copy ( a -- a a ) dup ;
: op-mix ( a b -- c ) 3 rshift xor ;
create operations ' op-push , ' op-add , ' op-multiply , ' op-copy , ' op-mix ,
create program 0 c, 7 c, 1 c, 3 c, 4 c, 0 c, 31 c, 2 c, 3 c, 0 c, 5 c, 2 c, 1 c,
here constant program-end

: step ( i*x -- j*x ) operand cells operations + @ execute ;
: run ( n1 -- n2 ) program pc !  begin pc @ program-end < while step repeat ;
: main ( -- ) 1 4000000 0 do i + run loop . cr ;
main
