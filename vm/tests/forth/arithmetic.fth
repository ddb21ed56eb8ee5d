\ Division rounds down, whether the divisor is known to the compiler or not.
: by-4 4 /mod ;  : by-7 7 /mod ;  : by-minus-7 -7 /mod ;  : by /mod ;
t{ -9 by-4 --> 3 -3 }t  t{ -9 4 by --> 3 -3 }t
t{ -9 by-7 --> 5 -2 }t  t{ -14 by-7 --> 0 -2 }t  t{ 9 by-minus-7 --> -5 -2 }t  t{ -9 -7 by --> -2 1 }t
t{ -7 s>d 2 sm/rem --> -1 -3 }t  t{ -7 s>d 2 fm/mod --> 1 -4 }t
t{ 1 62 lshift 12 -16 */ --> 3 60 lshift negate }t
t{ 5. 7 11 m*/ --> 3. }t  t{ -5. 7 11 m*/ --> -4. }t
t{ throws` 1 0 /` throws` 1 0 mod` throws` 1 0 0 um/mod` throws` 1 1 0 */` --> -10 -10 -10 -10 }t
t{ throws` 1 63 lshift -1 /` throws` 0 1 1 um/mod` throws` 0 1 2 sm/rem` --> -11 -11 -11 }t

\ Numbers in every notation.
t{ $-10 -$10 #-5 %101 0x1F 'a' 'é' --> -16 -16 -5 5 31 97 233 }t
t{ 18446744073709551615 12. --> -1 12 0 }t
t{ throws` 18446744073709551616` throws` 1.5` throws` $` throws` --5` --> -13 -13 -13 -13 }t
t{ -255 dup abs 0 hex <# #s rot sign #> decimal is` -FF` --> true }t
t{ -1 -1 <# #s #> is` 340282366920938463463374607431768211455` --> true }t
t{ 0. s" 12z" >number nip --> 12. 1 }t
t{ throws` 0 base ! #5 .` decimal --> -24 }t

\ Floats.
t{ 1e20 f>d -1e20 f>d -0.5e f>d --> 100000000000000000000. -100000000000000000000. 0. }t
t{ 100000000000000000000. d>f 1e20 f=  -1 0 d>f 18446744073709551616e f= --> true true }t
t{ 2.5e fround f>s 3.5e fround f>s -2.5e floor f>s --> 2 4 -3 }t
t{ 0.1e pad sf! pad sf@ 0.1e f=  0.1e pad long-f! pad long-f@ 0.1e f= --> false true }t
t{ s" 1.5+2" >float f>s  s" ." >float --> true 150 false }t
t{ 7 errno! -1e fln fdrop -1 allocate 2drop errno --> 7 }t
