\ Numbers to text and back.
: money ( n -- c-addr u ) dup abs 0 <# # # [char] . hold #s rot sign #> ;
: two-digits ( ud -- ud' ) # 6 base ! # decimal [char] : hold ;
: clock ( seconds -- c-addr u ) 0 <# two-digits two-digits #s #> ;
: digits ( c-addr u -- n ) 0. 2swap >number 2drop drop ;
: main ( -- )
  0 1000000 0 do
    i 7919 * money digits +  i clock nip +  i hex 0 <# #s #> digits decimal +
  loop . cr ;
main
