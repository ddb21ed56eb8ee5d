\ ---- Words of Forth 2012 that gforth 0.7 lacks.

[UNDEFINED] SYNONYM [IF] : SYNONYM ( "new" "old" -- ) parse-name ' -rot nextname alias ; [THEN]
[UNDEFINED] BUFFER: [IF] : BUFFER: ( u "name" -- ) create allot ; [THEN]
[UNDEFINED] S>F [IF] : S>F ( n -- ) ( F: -- r ) s>d d>f ; [THEN]
[UNDEFINED] F>S [IF] : F>S ( -- n ) ( F: r -- ) f>d drop ; [THEN]

[UNDEFINED] {: [IF]
  \ The names of locals share a buffer with room for about a dozen.
  create fb-local-names $8000 allot
  : [many-locals] ( -- ) locals-list @ 0= if fb-local-names locals-dp ! then ; immediate
  : {: ( "args" "|" "others" ":}" -- ) postpone [many-locals] postpone { ; immediate
  : fb-other-locals ( "others" ":}" -- )
    begin parse-name dup 0<> >r 2dup s" :}" str= 0= r> and while
      2dup s" --" str= if 2drop [char] } parse 2drop exit then
      0 postpone literal (local) 0 0 (local)
    repeat 2drop ;
  also locals-types definitions
  : :} } ;
  : | } fb-other-locals ;
  previous definitions
[ELSE]
  : [many-locals] ( -- ) ; immediate
[THEN]
