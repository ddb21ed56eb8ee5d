\ On another machine there is no bridge. Until END-BINDINGS, an import is a word that throws.
GET-CURRENT WORDLIST DUP >ORDER SET-CURRENT
: C-FUNCTION: ( "name line" -- ) CREATE POSTPONE \ DOES> DROP
  TRUE ABORT" {{ cross.refusal }}" ;
: C-ALIAS: C-FUNCTION: ;  : C-VARIABLE: C-FUNCTION: ;  : C-WEAK: C-FUNCTION: ;
: C-POINTER: C-FUNCTION: ;  : C-CALLBACK: C-FUNCTION: ;
\ Translated code may use these.
VARIABLE fb-errno  : errno ( -- n ) fb-errno @ ;  : errno! ( n -- ) fb-errno ! ;
SET-CURRENT
