: fails ( buf -- buf ) 5 over triple.low!  3 throw ;
: attempt ( -- ) ['] fails >maker take ;
' attempt catch .  taken@ .  depth .
