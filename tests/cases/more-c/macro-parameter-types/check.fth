: .r10 ( F: r -- ) 10e f* f>s . ;
: has ( "name" -- ) bl word find nip 0<> 1 and . ;
create b 64 allot
1 2 b VEC vec.y@ .r10  0.5e 1.5e b VEC(rr) vec.x@ .r10  3 0.5e b MIXED dup vec.x@ .r10 vec.y@ .r10
b 64 255 fill  7 b TRIPLE dup 2 + w@ . dup 4 + w@ . 6 + c@ .  b ONE l@ .
b NESTED dup box.corner vec.x@ .r10 dup box.flags@ . box.tag@ .z cr
1 3 0.5e LERP .r10  0.5e 1.5e 0.5e LERP(rrr) .r10  1.5e 2 SHIFTED(rn) .r10  0 1.5e 2.5e CHOSEN(nrr) .r10
1.5e 1.25e ABOVE(rr) .  has ODD_HALF(r)  1.5e SQUARE_HALF(r) .r10 cr
: counting ( -- ) 16 0 do i 1+ b i 4 * + l! loop ;  counting
b 2 AT .  2 b AT_TWICE .  b 8 + BEFORE .  b SUM .  b ENDS . cr
b elm_rank .  b elm_wood_rank .  b FIR_RANK .  b WORTH .  b 60 + b elm.part!  b AGE . cr
WHERE .z space  100 OUTER .  100 IN_SHIM . cr
counting  b NEXT .  b 3 ELEMENT .  b TWO .  b b 24 + FINAL . cr
depth . fdepth .
