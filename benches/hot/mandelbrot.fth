\ Counts the steps of the points of a grid, until they leave the Mandelbrot set.
600 constant size
: steps ( -- n ) ( F: x0 y0 -- ) 0e 0e {: F: x0 F: y0 F: x F: y :}
  1000 0 do
    x x f* y y f* f+ 4e f> if i unloop exit then
    x x f* y y f* f- x0 f+  2e x f* y f* y0 f+  to y to x
  loop 1000 ;
: scaled ( n -- ) ( F: -- r ) s>f 3e f* size s>f f/ ;
: main ( -- ) 0 size 0 do size 0 do  i scaled 2e f-  j scaled 1.5e f-  steps +  loop loop . ;
main
