\ Checked input: most calls under CATCH succeed, and some throw from two levels down.
: check-range ( n -- n ) dup 16 mod 0= if 1 throw then ;
: check-digit ( n -- n ) dup 10 mod 7 = 2 and throw ;
: validate ( n -- n' ) check-range check-digit 3 * ;
: attempt ( n -- n' ) ['] validate catch ?dup if nip negate then ;
: main ( -- ) 0 8000000 0 do i attempt + loop . cr ;
main
