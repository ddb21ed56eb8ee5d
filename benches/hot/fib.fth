\ Fibonacci numbers by double recursion.
: fib ( n1 -- n2 ) dup 2 < if exit then dup 1- recurse swap 2 - recurse + ;
40 fib .
