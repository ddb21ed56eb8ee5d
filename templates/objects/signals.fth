\ ---- Objects: signals.

: fb-consider-own-signals ( gtype -- )
  fb-answer g_signal_list_ids {: ids :}
  fb-answer l@ 0 ?DO ids I 4 * + l@ g_signal_name ZCOUNT fb-consider LOOP  ids g_free ;

: fb-consider-signals {: gtype | interfaces -- :}
  gtype fb-answer g_type_interfaces TO interfaces
  fb-answer l@ 0 ?DO interfaces I CELLS + @ fb-consider-own-signals LOOP  interfaces g_free
  gtype BEGIN ?DUP WHILE DUP fb-consider-own-signals g_type_parent REPEAT ;

: fb-without-detail ( z-name -- c-addr u ) ZCOUNT 2DUP S" ::" SEARCH IF NIP - ELSE 2DROP THEN ;

: fb-fail-signal {: gtype name -- :}
  name fb-without-detail fb-seek  gtype fb-consider-signals
  fb-nearest COUNT fb-sought 2@ COMPARE IF gtype S" signal" fb-fail-unknown THEN
  S" the signal " fb-say  fb-sought 2@ fb-say  S"  of " fb-say  gtype fb-say-type
  S"  does not take the detail in " fb-say  name fb-say-z  fb-fail ;

: fb-signal {: object name | gtype id detail -- id detail :}
  name fb-check-z  object fb-object-type TO gtype
  name IF name gtype fb-answer DUP CELL+ 1 g_signal_parse_name ELSE 0 THEN 0= IF gtype name fb-fail-signal THEN
  fb-answer l@ TO id  fb-answer CELL+ l@ TO detail
  \ GLib takes any detail, and a misspelt property would then never be heard of.
  detail 0<>  id g_signal_name ZCOUNT S" notify" COMPARE 0= AND IF
    gtype detail g_quark_to_string fb-property g_param_spec_get_name_quark TO detail
  THEN id detail ;

: fb-connect {: object name xt data form -- id :}
  xt fb-check-xt  object  object name fb-signal  xt data form fb-new-closure  0 g_signal_connect_closure_by_id ;

\ Connects a word ( object args -- result ), as the signal says. The name may have a detail.
: signal-connect ( object z-name xt -- id ) 0 0 fb-connect ;

\ The same for a word that gets the data as one more, last cell.
: signal-connect-data ( object z-name xt data -- id ) fb-with-data fb-connect ;

: fb-query ( id -- query ) fb-answer TUCK g_signal_query ;

: fb-plain-type ( gtype -- gtype' ) G_SIGNAL_TYPE_STATIC_SCOPE INVERT AND ;

: fb-fill-argument ( x|r gvalue gtype -- ) \ A boxed value is not copied, since a handler may be meant to change it.
  fb-plain-type g_value_init
  DUP fb-kind G_TYPE_BOXED = IF TUCK fb-address g_value_set_static_boxed ELSE gvalue! THEN ;

: fb-emit ( i*x object id detail gvalues -- j*x ) \ The values are the object, the arguments and the result.
  {: object id detail gvalues | total gtypes result-type result :}
  id fb-query  DUP GSignalQuery.n_params@ TO total  DUP GSignalQuery.param_types@ TO gtypes
  GSignalQuery.return_type@ fb-plain-type TO result-type
  total 0 ?DO gvalues total I - fb-nth-value  gtypes total I - 1- CELLS + @ fb-fill-argument LOOP
  gvalues object g_value_init_from_instance
  result-type G_TYPE_NONE = IF gvalues id detail 0 g_signal_emitv EXIT THEN
  gvalues total 1+ fb-nth-value result-type g_value_init TO result
  gvalues id detail result g_signal_emitv  result fb-outlive ;

\ Emits a signal. Its result, if it has one, comes as from prop@.
: signal-emit ( i*x object z-name -- j*x )
  OVER SWAP fb-signal  OVER fb-query GSignalQuery.n_params@ 2 +  ['] fb-emit fb-with-values ;
