\ The recognizer names of Hoffmann's proposal of 2020. Its RECOGNIZE takes no set, and so hides the RfD's.

\ Offer the string to the text interpreter's recognizers.
: recognize ( c-addr u -- i*x token | unrecognized ) rec-forth ;
\ Make a token. The postpone action does the whole job.
: recognizer ( interpret-xt compile-xt postpone-xt -- token ) align here >r  rot , swap , , 0 ,  r> ;
\ The token that says that nothing was recognized.
translate-none constant unrecognized ( -- token )
\ The text interpreter's recognizers; xt1 is tried first.
: get-recognizers ( -- xtn ... xt1 n ) forth-recognizer get-recs ;
\ Set them.
: set-recognizers ( xtn ... xt1 n -- ) forth-recognizer set-recs ;
