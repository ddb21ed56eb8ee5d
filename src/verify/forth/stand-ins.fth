\ Forth's hold on the stand-ins, whose files describe these functions. It is loaded after the bindings, which bring
\ C-ALIAS: to any Forth that lacks it, unless they call nothing.

[DEFINED] C-ALIAS: [IF]
C-ALIAS: verify:expect    verify_expect    nnnn--  ( subject recorder extras answer -- )
C-ALIAS: verify:lend      verify_lend      nnnn--  ( variable size bytes count -- )
C-ALIAS: verify:log       verify_finish    --p     ( -- z-addr )
C-ALIAS: verify:call-back verify_call_back pn--    ( fnptr statement -- )

:NONAME ( -- c-addr u )  verify:log verify:count ; IS verify:finish
[THEN]
