: .whole ( F: r -- ) f>d d. ;
/three allocate-zeroed constant t  1 t three.a!  2 t three.b!  3 t three.c!
t t three_turn three.a@ .  t three.c@ . cr
/float_first allocate-zeroed constant p  1.5e p float_first.x!  7 p float_first.n!
p p p float_first_add  dup float_first.x@ .whole  float_first.n@ . cr
/int_first allocate-zeroed constant q  2 q int_first.a!  3 q int_first.b!  4e q int_first.x!
7e 1 2 3 4 5 q 9e int_first_last .whole  1 2 3 4 5 6 q 10 spilled . cr
/crooked allocate-zeroed constant c  5 c crooked.tag!  -70000 c crooked.n!
3 c c crooked_add  dup crooked.tag@ .  crooked.n@ . cr
/padded allocate-zeroed constant r  40 r padded.n!  6e 1 2 3 4 5 r padded_last . cr
/lone allocate-zeroed constant m  1.5e m lone.x!
: twice ( -- ) 10 0 do m m lone_twice drop loop ;  twice m lone.x@ .whole cr
/mixed allocate-zeroed constant v  1e v mixed.x sf!  2e v mixed.x 4 + sf!  5 v mixed.flag!
v v mixed_turn  dup mixed.x sf@ .whole  mixed.flag@ . cr
9 t 4 around_nothing .  1 2 3 4 5 1 2 3 wide_after . .  3e 4e long_turn .whole .whole cr
/tainted allocate-zeroed constant u  50e u tainted.x!  8e u tainted_less .whole cr
depth . fdepth .
