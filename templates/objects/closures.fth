\ ---- Objects: one marshaller runs every handler, and holds it to its signal's stack effect.
\
\   before   guards  object arguments [data]      The guards keep a greedy handler off its caller's items,
\   after    guards  [result]                     and show that it took too much even if the depth is right.

BEGIN-STRUCTURE /fb-closure
  /GClosure +FIELD fb-closure.base
  FIELD: fb-closure.xt
  FIELD: fb-closure.data
  FIELD: fb-closure.form  \ The flags below.
END-STRUCTURE

1 CONSTANT fb-with-data  \ The word gets the data as its last cell.

2 CONSTANT fb-swapped  \ The data and the object change places.

4 CONSTANT fb-without-arguments  \ The word gets neither the object nor the signal's arguments.

: fb-form? ( closure form -- flag ) SWAP fb-closure.form @ AND 0<> ;

: fb-push-arguments ( closure gvalues n -- i*x )
  {: closure gvalues total :}
  closure fb-swapped fb-form? IF
    closure fb-closure.data @  total 1 ?DO gvalues I fb-nth-value gvalue@ LOOP  gvalues gvalue@ EXIT
  THEN
  total 0 ?DO gvalues I fb-nth-value gvalue@ LOOP
  closure fb-with-data fb-form? IF closure fb-closure.data @ THEN ;

: fb-push-guards ( -- x1 .. x8 ) ( F: -- r1 r2 )
  fb-guard DUP 2DUP 2DUP 2DUP  fb-guard BITS>F FDUP ;

: fb-guards-intact? ( x1 .. x8 -- flag ) ( F: r1 r2 -- )
  TRUE 8 0 DO SWAP fb-guard = AND LOOP  2 0 DO F>BITS fb-guard = AND LOOP ;

: fb-say-types {: gvalues total of-floats | said -- flag :} \ Those on one of the stacks. Was there any?
  0 TO said
  total 0 ?DO
    gvalues I fb-nth-value fb-float? of-floats = IF
      gvalues I fb-nth-value GValue.g_type@ fb-say-type  S"  " fb-say  TRUE TO said
    THEN
  LOOP said ;

: fb-say-effect {: closure gvalues total result | start -- :}
  S" ( " fb-say
  closure fb-swapped fb-form? IF
    S" data " fb-say  gvalues 1 fb-nth-value total 1- FALSE fb-say-types  gvalues 1 FALSE fb-say-types 2DROP
  ELSE
    gvalues total FALSE fb-say-types DROP  closure fb-with-data fb-form? IF S" data " fb-say THEN
  THEN
  S" -- " fb-say  result result 0<> 1 AND FALSE fb-say-types DROP  S" )" fb-say
  fb-message# @ TO start
  S"  ( F: " fb-say  gvalues total TRUE fb-say-types
  S" -- " fb-say  result result 0<> 1 AND TRUE fb-say-types  S" )" fb-say
  OR 0= IF start fb-message# ! THEN ;

: fb-fail-handler {: closure gvalues total result hint -- :}
  result IF result g_value_reset DROP THEN
  hint IF
    S" the handler " fb-say  closure fb-closure.xt @ fb-say-word
    S" of the signal " fb-say  hint GSignalInvocationHint.signal_id@ g_signal_name fb-say-z
    S"  of " fb-say  gvalues gvalue@ fb-type-of fb-say-type
  ELSE S" the word " fb-say  closure fb-closure.xt @ fb-say-word  S" of a closure" fb-say THEN
  S"  must have the effect " fb-say  closure gvalues total result fb-say-effect  fb-fail ;

: fb-marshal {: closure result total gvalues hint unused | cells-after floats-after -- :}
  closure fb-without-arguments fb-form? IF 0 TO total THEN
  result IF result GValue.g_type@ 0= IF 0 TO result THEN THEN  \ GTK's key bindings pass an empty one for none.
  fb-push-guards  DEPTH TO cells-after  FDEPTH TO floats-after
  result IF result fb-float? IF floats-after 1+ TO floats-after ELSE cells-after 1+ TO cells-after THEN THEN
  closure gvalues total fb-push-arguments  closure fb-closure.xt @ EXECUTE
  DEPTH cells-after =  FDEPTH floats-after = AND IF
    result IF result gvalue! THEN  fb-guards-intact? IF EXIT THEN
  THEN closure gvalues total result hint fb-fail-handler ;

: fb-new-closure {: xt data form | closure -- closure :} \ With a floating reference.
  /fb-closure 0 g_closure_new_simple TO closure
  xt closure fb-closure.xt !  data closure fb-closure.data !  form closure fb-closure.form !
  closure ['] fb-marshal >GClosureMarshal g_closure_set_marshal  closure ;
