\ Each mistake gives its standard code, as often as it is made.
: endless recurse ;
: endless-sum 1+ recurse 1+ ;
: flood begin 0 again ;
: drain begin drop again ;
: flood-returns begin 0 >r again ;
: flood-floats begin 0e again ;
: self-evaluating s" self-evaluating" evaluate ;
defer unset  defer circular  ' circular is circular

: codes ( -- )
  t{ s" throws` 0 @` throws` 1 8 c!` throws` 0 5 type` throws` 0 pad 5 move` throws` pad -1 erase`" evaluate
     --> -9 -9 -9 -9 -9 }t
  t{ s" throws` 1 zcount` throws` 0 5 evaluate` throws` 8 find` throws` 0 3 2dup compare`" evaluate --> -9 -9 -9 -9 }t
  t{ s" throws` 0 execute` throws` 12345 execute` throws` ' dup 1+ execute` throws` 5 compile,`" evaluate
     --> -9 -9 -9 -9 }t
  t{ 0 catch --> -9 }t
  t{ ['] drop catch ['] drain catch --> -4 -4 }t
  t{ ['] flood catch ['] flood-returns catch ['] flood-floats catch ['] fdrop catch --> -3 -5 -44 -45 }t
  t{ ['] endless catch 0 ['] endless-sum catch nip ['] self-evaluating catch ['] circular catch --> -5 -5 -5 -5 }t
  t{ ['] unset catch --> -21 }t ;
codes codes codes

t{ throws` 1 + ` throws` 5 pick` throws` -1 roll` --> -4 -4 -4 }t
t{ throws` : a 1 >r ; a` throws` : b r> ; b` throws` : c 5 0 do exit loop ; c` --> -25 -6 -25 }t
t{ throws` unused 1+ allot` throws` -1 1 rshift allot` throws` unused 1+ buffer: big` --> -8 -8 -8 }t
t{ throws` : d if ;` throws` : e then ;` throws` : f begin loop ;` throws` : g leave ;` --> -22 -22 -22 -22 }t
t{ throws` : h case 1 of endcase ;` throws` : k [: ;` throws` : l ;] ;` state @ --> -22 -22 -22 0 }t
t{ throws` : m no-such-word ;` [defined] m state @ --> -13 false 0 }t
t{ throws` if` throws` ;` throws` i` throws` :` throws` to dup` throws` : p does> ; p` --> -14 -14 -14 -16 -32 -31 }t
t{ throws` : n [ : o` throws` forget dup` throws` 0 set-current` --> -29 -15 -12 }t
t{ 12345 close-file 0<>  s" /no/such/file" r/o open-file nip --> true -38 }t
