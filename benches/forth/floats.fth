\ The Mandelbrot set, and a numerical integral.
fvariable cx  fvariable cy  fvariable x  fvariable y
: square ( F: r -- r*r ) fdup f* ;
: escaped? ( -- flag ) 4e x f@ square y f@ square f+ f< ;
: iterate ( -- ) x f@ square y f@ square f- cx f@ f+  x f@ y f@ f* 2e f* cy f@ f+  y f! x f! ;
: depth-at ( -- n ) ( F: cx cy -- )
  cy f! cx f!  0e x f! 0e y f!  0 begin dup 200 < escaped? 0= and while iterate 1+ repeat ;
: scaled ( n -- ) ( F: -- r ) s>d d>f 200e f/ ;
: mandelbrot ( -- n ) 0 200 -200 do 200 -400 do i scaled j scaled depth-at + loop loop ;
: circle ( F: x -- y ) square 1e fswap f- fsqrt ;
: quarter-area ( n -- ) ( F: -- r )
  1e dup s>d d>f f/  0e  0 do fover i s>d d>f f* circle f+ loop f* ;
: main ( -- ) mandelbrot .  5000000 quarter-area 4e6 f* f>d d. cr ;
main
