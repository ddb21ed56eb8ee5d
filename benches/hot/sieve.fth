\ Counts the primes below 500,000, many times.
500000 constant size
create flags size allot
: strike ( prime -- ) dup dup * begin dup size < while 0 over flags + c! over + repeat 2drop ;
: primes ( -- count ) flags size 1 fill  0 size 2 do flags i + c@ if 1+ i strike then loop ;
: main ( -- ) 0 150 0 do primes + loop . ;
main
