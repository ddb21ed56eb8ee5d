\ Moves five bodies under their gravity.
begin-structure /body
  ffield: .x  ffield: .y  ffield: .z  ffield: .vx  ffield: .vy  ffield: .vz  ffield: .mass
end-structure
5 constant count
create bodies count /body * allot
: body ( n -- addr ) /body * bodies + ;
: f+! ( addr -- ) ( F: r -- ) dup f@ f+ f! ;
: place-all ( -- )
  bodies count /body * erase
  count 0 do  i s>f i body .x f!  i i * s>f i body .y f!  i 1 and s>f i body .z f!  i 1+ s>f i body .mass f!  loop ;
: attract ( body1 body2 -- ) {: a b :}
  a .x f@ b .x f@ f-  a .y f@ b .y f@ f-  a .z f@ b .z f@ f-  {: F: dx F: dy F: dz :}
  0.001e  dx dx f* dy dy f* f+ dz dz f* f+ 1e f+  fdup fsqrt f* f/
  fdup b .mass f@ f* fnegate  fswap a .mass f@ f*  {: F: on-a F: on-b :}
  dx on-a f* a .vx f+!  dy on-a f* a .vy f+!  dz on-a f* a .vz f+!
  dx on-b f* b .vx f+!  dy on-b f* b .vy f+!  dz on-b f* b .vz f+! ;
: drift ( body -- ) >r
  r@ .vx f@ 0.001e f* r@ .x f+!  r@ .vy f@ 0.001e f* r@ .y f+!  r@ .vz f@ 0.001e f* r> .z f+! ;
: advance ( -- ) count 0 do count i 1+ ?do j body i body attract loop loop  count 0 do i body drift loop ;
: main ( -- ) place-all  4000000 0 do advance loop  0 body .x f@ 1000e f* f>s . ;
main
