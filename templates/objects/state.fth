\ ---- Objects: what each thread keeps for itself.

\ A GPrivate. Every file of bindings shares the first one, so that their words see the same errors.
[UNDEFINED] fb-state-key [IF] CREATE fb-state-key 0 , 0 , 0 , 0 , [THEN]

BEGIN-STRUCTURE /fb-state
  FIELD: fb-state.error#                \ How many +error places are waiting.
  64 CELLS +FIELD fb-state.errors       \ Those places, of two cells each, in a ring.
  FIELD: fb-state.last-error
  FIELD: fb-state.kept#                 \ How many values have been kept.
  16 /GValue * +FIELD fb-state.kept     \ The newest of them, in a ring.
  /GSignalQuery +FIELD fb-state.answer  \ For an out-parameter that is read at once.
END-STRUCTURE

: fb-state ( -- addr )
  fb-state-key g_private_get  DUP IF EXIT THEN DROP
  /fb-state g_malloc0  fb-state-key OVER g_private_set ;

: fb-answer ( -- addr ) fb-state fb-state.answer ;
