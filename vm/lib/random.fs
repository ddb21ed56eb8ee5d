\ The interface of gforth's file of this name. The numbers are SplitMix64's, and so differ from gforth's.
base @ decimal
variable seed
: rnd ( -- x )
  $9E3779B97F4A7C15 seed +!  seed @
  dup 30 rshift xor $BF58476D1CE4E5B9 *  dup 27 rshift xor $94D049BB133111EB *  dup 31 rshift xor ;
: random ( n -- 0..n-1 ) rnd um* nip ;
: seed! ( x -- ) seed ! ;
base !
