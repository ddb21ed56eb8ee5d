t{ s\" a\tb\x41\101\q" s\" a\x09bAA\"" compare --> 0 }t
t{ z" abc" zcount is` abc`  0 zcount  s" xy" >z zcount nip --> true 0 0 2 }t
: many ( -- first ) s" first" >z 16 0 do s" other" >z drop loop ;
t{ many zcount is` first` --> true }t
: flood 200 0 do s" 999 999 999" >z drop loop ;
t{ s" flood 1 2 3" evaluate --> 1 2 3 }t
t{ s" abcde" pad place  pad 1+ pad 2 + 4 cmove  pad count is` aaaaa` --> true }t
t{ s" hello" s" ll" search nip nip  s" hello" s" x" search nip nip  0 0 0 0 compare --> true false 0 }t
t{ s" world" s" Name" replaces  s" %name%, 5%% %x%" pad 40 substitute -rot is` world, 5% %x%` --> 1 true }t

\ Extended characters.
t{ s" €x" drop xc@+ nip  $20AC xc-size  s" €x" x-size --> $20AC 3 3 }t
t{ $1F600 pad xc!+ pad - pad xc@+ nip --> 4 $1F600 }t
t{ $20AC pad 2 xc!+? nip nip  $20AC pad 4 xc!+? rot drop --> false 1 true }t
t{ s" é€" +x/string is` €`  s" é€" x\string- is` é`  s" é€" 1- -trailing-garbage is` é` --> true true true }t
t{ s" é€" -trailing-garbage nip  s" a漢" x-width  s" a漢" + xchar- xc@+ nip --> 5 3 char 漢 }t
t{ 0. <# $E9 xhold #> is` é`  $80 pad c! throws` pad xc@+` --> true -77 }t
