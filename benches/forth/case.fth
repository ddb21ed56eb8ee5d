\ A scanner that sorts characters with CASE.
: text ( -- c-addr u ) s" let x = (alpha + 42) * beta / 7; if (x > 100) { y = x - 1; } else { y = 0; }" ;
: class ( char -- n )
  case
    bl of 0 endof
    [char] + of 1 endof  [char] - of 1 endof  [char] * of 2 endof  [char] / of 2 endof
    [char] ( of 3 endof  [char] ) of 4 endof  [char] { of 3 endof  [char] } of 4 endof
    [char] ; of 5 endof  [char] = of 6 endof
    dup [char] 0 [char] 9 1+ within if 7 else 8 then swap
  endcase ;
: weigh ( sum class -- sum' )
  case 0 of endof  3 of 2* endof  4 of 2/ endof  5 of 65535 and endof  dup rot + swap endcase ;
: scan-text ( sum -- sum' ) text over + swap do i c@ class weigh loop ;
: main ( -- ) 0 150000 0 do i + scan-text loop . cr ;
main
