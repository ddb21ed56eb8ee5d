\ Sorts a million pseudo-random ints, and prints a checksum that depends on their order.
1000000 CONSTANT #items
#items /int32_t * ALLOCATE THROW CONSTANT items

: item ( n -- addr )  /int32_t * items + ;
: scatter ( -- )
  1  #items 0 DO  6364136223846793005 * 1442695040888963407 +  DUP 32 RSHIFT I item int32_t!  LOOP DROP ;
: by-value ( addr1 addr2 -- n )  SWAP int32_t@ SWAP int32_t@  2DUP < -ROT > - ;
: checksum ( -- x )  0  #items 0 DO  31 * I item int32_t@ +  LOOP ;

scatter
items #items /int32_t ' by-value >callback(nn--i) qsort
checksum . CR
