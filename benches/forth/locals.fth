\ Locals, in loops and in recursion.
: gcd ( a b -- n ) locals| b a | begin b while a b mod  b to a  to b repeat a ;
: tak ( x y z -- n )
  locals| z y x |
  y x < if x 1- y z recurse  y 1- z x recurse  z 1- x y recurse  recurse else z then ;
: blend ( a b weight -- n ) locals| weight b a | a 256 weight - *  b weight * + 8 rshift ;
: main ( -- )
  0  500 1 do 500 1 do i j gcd + loop loop
  8 0 do 24 16 8 tak + loop
  10000000 0 do i 255 and i blend $FFFFF and loop . cr ;
main
