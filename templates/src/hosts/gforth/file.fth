{% extends "opening.fth" %}
{% block prelude -%}
\ The bindings follow a prelude, which is loaded once however many files bring it.

[DEFINED] fb-hiding [IF] fb-hiding TRUE OVER ! [ELSE] FALSE [THEN]
GET-CURRENT GET-ORDER BASE @ WARNINGS @  ONLY FORTH ALSO DEFINITIONS DECIMAL WARNINGS OFF
[UNDEFINED] forthbind-prelude-{{ base.version }} [IF]

{{ base.text }}
: forthbind-prelude-{{ base.version }} ;
[THEN]
[UNDEFINED] forthbind-search-{{ search.version }} [IF]

{{ search.text }}
: forthbind-search-{{ search.version }} ;
[THEN]
{% if let Some(cross) = file.cross %}
{{ cross.prelude }}
{% endif -%}
{% if let Some(bridge) = bridge -%}
[UNDEFINED] forthbind-bridge-{{ bridge.version }}{% if let Some(cross) = file.cross %} {{ cross.test }} AND{% endif %} [IF]

\ gforth 0.7 would share C lines between this library and the program's own.
[DEFINED] c-prefix-lines [IF]
  c-prefix-lines @ c-prefix-lines-end @  0 c-prefix-lines !  c-prefix-lines c-prefix-lines-end !
  OVER ?DUP [IF] DUP c-prefix-chars SWAP c-prefix-count @ save-c-prefix-line [THEN]
[THEN]
c-library forthbind_{{ bridge.version }}
[DEFINED] c-prefix-lines [IF] \ It would also store them, slowly, when the library is built already.
  :NONAME c-source-file-id @ 0= IF BEGIN REFILL WHILE SOURCE S" \c" string-prefix? 0= UNTIL THEN THEN ;
[ELSE] ' noop [THEN] EXECUTE
{% for line in bridge_source.lines() -%}
\c{% if !line.is_empty() %} {{ line }}{% endif %}
{% endfor -%}
{{ bridge_words -}}
end-c-library
[DEFINED] c-prefix-lines [IF] c-prefix-lines-end ! c-prefix-lines ! [THEN]

{{ bridge.text }}
: forthbind-bridge-{{ bridge.version }} ;
[THEN]
{% endif -%}
{% if let Some(reader) = reader -%}
[UNDEFINED] forthbind-reader-{{ reader.version }}{% if let Some(cross) = file.cross %} {{ cross.test }} AND{% endif %} [IF]

{{ reader.text }}
: forthbind-reader-{{ reader.version }} ;
[THEN]
{% endif %}
{{ idioms -}}
WARNINGS ! BASE ! SET-ORDER SET-CURRENT  ?DUP [IF] FALSE SWAP ! [THEN]
{% endblock %}
{% block begin %}
#{{ names }} ${{ id }} BEGIN-BINDINGS
{%- if let Some(cross) = file.cross %}
{{ cross.test }} [IF]{% if bridge.is_some() %} new-library-list{% endif %}
{% include "libraries.fth" -%}
[ELSE]
{% include "gforth/elsewhere.fth" %}
[THEN]
{% if reader.is_some() -%}
{{ cross.test }} [IF] ' read-bindings [ELSE] ' noop [THEN] EXECUTE
{% endif -%}
{% else -%}
{% if bridge.is_some() %} new-library-list{% endif %}{% if reader.is_some() %} read-bindings{% endif %}
{% include "libraries.fth" %}
{%- endif %}{% endblock %}
