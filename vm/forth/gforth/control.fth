\ gforth's control structures, for definitions and for the interpreter.

: ?dup-if ( x -- x | ) ]] ?dup if [[ ; immediate compile-only \ ?DUP IF.
: ?dup-0=-if ( x -- x | ) ]] ?dup 0= if [[ ; immediate compile-only \ ?DUP 0= IF.
: ?leave ( flag -- ) ]] if leave then [[ ; immediate compile-only \ LEAVE unless the flag is zero.
: i' ( -- limit ) ]] 2r@ drop [[ ; immediate compile-only \ The limit of the innermost loop.
: -do ( limit first -- ) ]] over max ?do [[ ; immediate compile-only \ Begin a loop downwards, if first is greater.
: u-do ( limit first -- ) ]] over umax ?do [[ ; immediate compile-only \ -DO for unsigned numbers.
: -loop ( u -- ) \ Subtract u from the index, and repeat while it is above the limit.
  ]] dup i i' - u>= if drop leave then negate +loop [[ ; immediate compile-only
: for ( n -- ) ]] 0 swap do [[ ; immediate compile-only \ Begin a loop whose index runs from n down to 0.
: next ( -- ) ]] -1 +loop [[ ; immediate compile-only \ End a FOR loop.
: ?of ( flag -- ) postpone if ; immediate compile-only \ Run up to ENDOF or CONTOF unless the flag is zero.
: but ( -- ) 1 cs-roll ; immediate compile-only \ Swap the two innermost control structures.
: yet ( -- ) 0 cs-pick ; immediate compile-only \ Copy the innermost BEGIN.
: unreachable ( -- ) ; immediate \ For gforth's source; a local is visible to the end of its definition anyway.
synonym assume-live unreachable ( -- ) \ The same.
synonym nothrow noop ( -- ) \ For gforth's source; a backtrace is always that of the latest throw.

\ An interpreted loop is | index | limit | the four cells of SAVE-INPUT |. They lie in a ring, so that one which
\ a throw has left needs no clearing up.
internal
16 constant #loops
6 constant loop-cells
96 (cells-variable) loops
variable loop#
: this-loop ( -- addr ) loop# @ #loops mod loop-cells * cells loops + ;
: end-loop ( -- ) -1 loop# +! ;
: begin-loop ( limit first -- ) 1 loop# +!  this-loop 2!  save-input drop  this-loop 4 cells + 2!  this-loop 2 cells + 2! ;
: repeat-loop ( -- )
  this-loop 2 cells + 2@  this-loop 4 cells + 2@  4 restore-input abort" this source cannot be read again" ;
: next-name ( -- c-addr u ) begin parse-name dup 0= while 2drop refill 0= -58 (?raise) repeat ;
: among? ( c-addr u names u2 -- flag )
  {: name length names size :}
  names size begin dup while  bl $split 2swap name length capscompare 0= until  2drop true else 2drop false then ;
: skip-loop ( -- )
  1 begin
    next-name  2dup s" [do] [?do] [for] [begin]" among? >r  s" [loop] [+loop] [next] [until] [again] [repeat]" among?
    + r> -
  dup 0= until drop ;
external

: [do] ( limit first -- ) begin-loop ; immediate \ DO, for the interpreter.
: [?do] ( limit first -- ) 2dup = if 2drop skip-loop else begin-loop then ; immediate \ ?DO, for the interpreter.
: [+loop] ( n -- ) \ +LOOP, for the interpreter.
  {: step :}  this-loop 2@ swap - {: distance :}  step this-loop +!
  distance step + distance xor  distance step xor and 0< if end-loop else repeat-loop then ; immediate
: [loop] ( -- ) 1 postpone [+loop] ; immediate \ LOOP, for the interpreter.
: [for] ( n -- ) 0 swap begin-loop ; immediate \ FOR, for the interpreter.
: [next] ( -- ) -1 postpone [+loop] ; immediate \ NEXT, for the interpreter.
: [i] ( -- n ) this-loop @ ; \ The index of the innermost interpreted loop; in a definition, as a literal.
ndcs: this-loop @ lit, ;
: [begin] ( -- ) 0 0 begin-loop ; immediate \ BEGIN, for the interpreter.
: [again] ( -- ) repeat-loop ; immediate \ AGAIN, for the interpreter.
: [until] ( flag -- ) if end-loop else repeat-loop then ; immediate \ UNTIL, for the interpreter.
: [while] ( flag -- ) 0= if end-loop skip-loop then ; immediate \ WHILE, for the interpreter.
synonym [repeat] [again] ( -- ) \ REPEAT, for the interpreter.
synonym [endif] [then] ( -- ) \ [THEN].
