\ The CRC-32 of a buffer, by a table.
65536 constant size
create table 256 cells allot  create bytes size allot
: entry ( n -- u ) 8 0 do dup 1 and if 1 rshift $EDB88320 xor else 1 rshift then loop ;
: crc ( u1 addr length -- u2 ) bounds do dup i c@ xor 255 and cells table + @ swap 8 rshift xor loop ;
: main ( -- )
  256 0 do i entry i cells table + ! loop  size 0 do i 7 * i bytes + c! loop
  $FFFFFFFF 2000 0 do bytes size crc loop . ;
main
