\ Calls a C function 100 million times, each time on the last result.
: calls ( -- n )  0  100000000 0 DO add1 LOOP ;
calls . CR
