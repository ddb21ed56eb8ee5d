# The words bring all that they need, whatever the headers and the filters are.
cat >class.fth <<'END'
G_TYPE_OBJECT SUBCLASS: Dial
  G_TYPE_INT PROPERTY: level
  :NONAME ( dial -- ) DROP ." made " ; OVERRIDE: GObjectClass.constructed
END-SUBCLASS
Dial object-new CONSTANT dial
dial Z" notify" :NONAME ( dial pspec -- ) DROP Z" level" prop@ . ; signal-connect DROP
3 dial Z" level" prop!  BYE
END
for filter in --allow=abs '--block=.*' --from=stdlib.h --used-by=class.fth; do
    $FB import stdlib.h --objects "$filter" -o forth.fth
    check "$filter" "made 3" "$($FB run forth.fth class.fth)"
done
