: .ratio ( addr -- ) dup ratio.num@ . ratio.den@ . ;
: .milli ( F: r -- ) 1000e f* fround f>d d. ;
create q /ratio allot  create node /list allot  node /list erase  create sh /shape allot
q THOUSANDTH .ratio  3 4 q RATIO .ratio  q TOTAL .  q pad flipped .ratio  q .ratio  q q flip_into q .ratio cr
node 40 PUSH  node BOTH  node SECOND_OF .  node list.items @ .  3 9 LARGER .  0 5 OR_ELSE .  4 5 OR_ELSE . cr
3e HALF .milli  2.25e 3 ROOT .milli  1e 0e f/ IS_ODD_FLOAT .  1e IS_ODD_FLOAT . cr
ITEMS_AT .  OLD_OFFSET .  $11223344 SWAPPED .  10 LIKELY_BIG .  KIND . cr
WIDE 4 + l@ .  WIDE 8 + l@ .  WITH_ZERO 2 + c@ .  GREETING zcount type space  BIAS .  33 FAIL_WITH .  errno . cr
1 through_pointer .  4 shape_sum .  7 nested_designators .  10 factorial . cr
pad 16 9 fill  pad last_byte .  node distance .  node -6 measured .  1.5e bits_of .  greeting_length .  sh chained . cr
2 from_tables .  PRIMES 10 + w@ .  UNIT shape.lit@ . cr
depth . fdepth .
