\ The tokens, and the names of the fourth RfD and of VFX on the committee's mechanism.

synonym rec-forth (rec-forth) ( c-addr u -- translation ) \ The deferred recognizer of the text interpreter.
none-token constant translate-none ( -- token ) \ Nothing was recognized.
name-token constant translate-name ( -- token ) \ The token for an nt.
cell-token constant translate-cell ( -- token ) \ The token for a number.
double-token constant translate-dcell ( -- token ) \ The token for a double.
float-token constant translate-float ( -- token ) \ The token for a float.
: rec-none ( c-addr u -- translate-none ) 2drop translate-none ; \ Recognize nothing.

synonym forth-recognizer (forth-recognizer) ( -- set ) \ The text interpreter's set; TO switches it.
: recognize ( c-addr u set -- i*x token ) execute ; \ Try the recognizers of a set.
synonym get-stack get-recs ( set -- xtu ... xt1 u ) \ GET-RECS.
synonym set-stack set-recs ( xtu ... xt1 u set -- ) \ SET-RECS.
: rectype>int ( token -- xt ) @ ; \ The interpretation action.
: rectype>comp ( token -- xt ) cell+ @ ; \ The compilation action.
synonym rectype-null translate-none ( -- token ) \ TRANSLATE-NONE.
synonym rectype-nt translate-name ( -- token ) \ TRANSLATE-NAME.
synonym rectype-num translate-cell ( -- token ) \ TRANSLATE-CELL.
synonym rectype-dnum translate-dcell ( -- token ) \ TRANSLATE-DCELL.
synonym rectype-float translate-float ( -- token ) \ TRANSLATE-FLOAT.
xt-token constant rectype-xt ( -- token ) \ The token for an xt with its 1 or -1.
' rec-name alias rec-nt ( c-addr u -- nt rectype-nt | rectype-null ) \ REC-NAME.
' rec-number alias rec-num ( c-addr u -- n rectype-num | d rectype-dnum | rectype-null ) \ REC-NUMBER.

synonym r:fail translate-none ( -- token ) \ TRANSLATE-NONE, as VFX calls it.
synonym +stack +stack-top ( xt set -- ) \ +STACK-TOP.
synonym .recognizers recs ( -- ) \ RECS.
