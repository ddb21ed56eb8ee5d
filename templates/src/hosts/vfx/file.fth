{% extends "frame.fth" %}
{% block prelude -%}
\ The bindings follow a prelude, which is loaded once however many files bring it.

BASE @ DECIMAL
LIBRARY: libc.so.6
LIBRARY: libm.so.6
[UNDEFINED] forthbind-prelude-{{ version }} [IF]
[DEFINED] BEGIN-BINDINGS [IF]

{{ in_forthbind }}
[ELSE]

{{ in_vfx }}
[THEN]

{{ common }}
: forthbind-prelude-{{ version }} ;
[THEN]

{{ idioms -}}
BASE !
{% endblock %}
{% block begin %}
begin-imports
{% for folder in folders -%}
{{ folder }} LIBRARY-PATH
{% endfor -%}
{% for library in libraries -%}
LIBRARY: {{ library }}
{% if !folders.is_empty() -%}
S" {{ library }}" search-library-path
{% endif -%}
{% endfor -%}
{% endblock %}
{% block end %}end-imports{% endblock %}
