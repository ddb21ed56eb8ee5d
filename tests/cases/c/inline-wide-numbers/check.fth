: .milli ( F: r -- ) 1000e f* fround f>d d. ;
: .parts ( F: real imaginary -- ) fswap .milli .milli ;
-5000000000 7000000000 product . .  1 5 -2 high_half u.  0 -9 -3 plus_product . .  minus_two . . cr
5 -1000 7 0 quotient . .  5 -1000 7 0 rest_of . .  5 1000 3 -7 quotient . .  5 1000 3 -7 rest_of . . cr
-1 -1 1 -2 unsigned_quotient . .  -3 -5 1000000007 product_mod . cr
PHASE .parts  1e 4e 10e shifted .parts  1e 2e turned .parts cr
1 message_text zcount type cr
depth . fdepth .
