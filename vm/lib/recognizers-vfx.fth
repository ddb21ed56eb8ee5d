\ VFX's RECTYPE:, which hides the RfD's: POSTPONE runs the third action, and nothing more.
: rectype: ( interpret-xt compile-xt postpone-xt "name" -- ) translate: ;
