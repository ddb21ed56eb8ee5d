\ State kept in VALUEs: a generator and running statistics.
1 value state
0 value total
0 value peak
0 value runs
0 value previous-draw

: draw ( -- u )
  state dup 13 lshift xor  dup 7 rshift xor  dup 17 lshift xor  to state  state 40 rshift ;
: record ( u -- )
  dup total + to total  dup peak max to peak
  dup previous-draw < 1 and runs + to runs  to previous-draw ;
: main ( -- ) 15000000 0 do draw record loop  total . peak . runs . cr ;
main
