\ Loops that are compiled while they run take over the stacks and the locals, and give them back on each way out.
20000 constant many
: sums ( -- n ) 0 many 0 do 3 0 do i j * + loop loop ;
: leaves ( -- n ) many 0 do i 15000 = if i leave then loop 1+ ;
: exits ( -- n ) 3 0 do many 0 do i j + 20000 = if i j + unloop unloop exit then loop loop -1 ;
t{ sums leaves exits --> 599970000 15001 20000 }t

: two-ways ( n1 -- n2 ) begin dup 0> while dup 7 <> while 2 - repeat 100 else 200 then + ;
t{ 30001 two-ways 30000 two-ways --> 107 200 }t

: with-locals ( -- n1 n2 n3 )
  0e {: F: sum | count bytes[ 16 ] :}  0 bytes[ !
  many 0 do sum 2e f+ to sum  3 +to count  5 bytes[ +! loop  sum f>s count bytes[ @ ;
t{ with-locals --> 40000 60000 100000 }t

: piles ( -- n ) many 0 do i loop  many 1 do + loop ;
: piles-returns ( -- n ) many begin dup while dup >r 1- repeat  many begin dup while r> rot + swap 1- repeat drop ;
t{ piles piles-returns --> 199990000 200010000 }t

\ The compiled loop has the count in a register, which a later run need not give it.
: counts ( n1 true | false -- n2 | ) {: does :} many 0 do does if 1+ then loop ;
t{ 5 true counts --> 20005 }t  t{ false counts --> }t

: fails ( -- ) many 0 do i 15000 = 7 and throw loop ;
: nests ( n1 -- n2 ) dup if 0 5000 0 do i 4000 = if over 1- recurse + then 1+ loop nip then ;
t{ ' fails catch 3 nests --> 7 15000 }t

\ A hot loop removes its own word, and others take its room.
marker gone
: vanishes ( -- n ) 0 many 0 do i 15000 = if s" gone : other 1 2 3 4 5 6 7 2drop 2drop 2drop ; other" evaluate + then loop 5 + ;
t{ vanishes --> 6 }t

\ A loop that was compiled before any trick existed meets one, long after it has turned hot again.
create actions ' 1+ , ' 1+ ,
: machine ( -- n ) 0 begin dup many = negate cells actions + perform dup many > until negate ;
t{ machine --> -20001 }t
: stop ( -- ) rdrop ;  ' stop actions cell+ !
t{ machine --> 20000 }t

\ Addresses are regrouped, and short branches become selections.
create grid 64 cells allot
: spot ( row column -- addr ) swap 8 * + cells grid + ;
: number-grid ( -- ) 8 0 do 8 0 do j 10 * i + j i spot ! loop loop ;
: across {: row :} 0 8 0 do 3 * row i spot @ + loop ;
: downwards {: column :} 0 8 0 do 5 * i column spot @ + loop ;
: backwards {: row :} 0 8 0 do 9 * row 7 i - spot @ + loop ;
: slanting {: base skip :} 0 6 0 do 2* base i i skip + spot grid - + @ + loop ;
t{ number-grid  2 across  3 downwards  1 backwards  grid 2 slanting --> 67236 537088 90801676 753 }t
: hailstone ( n -- steps ) 0 swap begin dup 1 <> while dup 1 and if 3 * 1+ else 2/ then 1 under+ repeat drop ;
: sorted ( a b -- low high ) 2dup > if swap then ;
: share ( n parts -- n' ) dup if / else drop then ;
t{ 27 hailstone  2 1 sorted  3 4 sorted  7 0 share  7 2 share --> 111 1 2 3 4 7 3 }t

\ A loop's test is copied to its end, and LOOP ends only where the index meets the limit.
: halved ( n -- n' rounds ) 0 begin over 9 > while over 1 and 0= while swap 2/ swap 1+ repeat negate then ;
: from-above ( -- n ) 0 3 7 do 1+ i 12 = if leave then loop ;
: skipping ( -- n ) 0 5 0 do 1+ i 1 = if r> 5 + >r then i 9 = if leave then loop ;
t{ 5 halved  64 halved  44 halved  from-above skipping --> 5 0 8 3 11 -2 6 5 }t
