\ A hook for names that nothing else knows, as older systems have: the last recognizer takes them all.

defer not-found ( c-addr u -- )
' not-found dup dup translate: translate-unknown
: rec-anything ( c-addr u -- c-addr u translate-unknown ) translate-unknown ;

action-of rec-forth constant usual
' rec-anything usual 2 rec-sequence: forgiving

:noname ( c-addr u -- ) ." skipped " type cr ; is not-found
' forgiving is rec-forth
1 2 plus + . cr
usual is rec-forth
