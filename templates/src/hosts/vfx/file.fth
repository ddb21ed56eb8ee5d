{% extends "opening.fth" %}
{% block prelude -%}
\ The bindings follow a prelude, which is loaded once however many files bring it.

BASE @ DECIMAL
LIBRARY: libc.so.6
LIBRARY: libm.so.6
[UNDEFINED] forthbind-prelude-{{ base_version }} [IF]
[UNDEFINED] BEGIN-BINDINGS [IF]

{{ base_in_vfx }}
[THEN]

{{ base }}
: forthbind-prelude-{{ base_version }} ;
[THEN]
{% if let Some(cross) = file.cross %}
{{ cross.prelude }}
{% endif -%}
{% if let Some(calls) = calls -%}
[UNDEFINED] forthbind-calls-{{ calls.version }} [IF]
[DEFINED] BEGIN-BINDINGS [IF]

{{ calls.in_forthbind }}
[ELSE]

{{ calls.in_vfx }}
[THEN]

{{ calls.common }}
: forthbind-calls-{{ calls.version }} ;
[THEN]
{% endif %}
{{ idioms -}}
BASE !
{% endblock %}
{% block begin %}
begin-imports{% if calls.is_some() %} new-library-list{% endif %}
{% if let Some(cross) = file.cross -%}
: fb-need-target ( -- ) {{ cross.test }} 0=
  ABORT" {{ cross.refusal }}" ;
{{ cross.test }} [IF]
{% endif -%}
{% for folder in folders -%}
{{ folder }} LIBRARY-PATH
{% endfor -%}
{# VFX searches the newest library first. -#}
{% for library in libraries.iter().rev() -%}
LIBRARY: {{ library }}
{% if !folders.is_empty() -%}
S" {{ library }}" search-library-path
{% endif -%}
{% endfor -%}
{% for line in file.versions -%}
LINK-VERSION: {{ line }}
{% endfor -%}
{% if file.cross.is_some() -%}
[THEN]
{% endif -%}
{% endblock %}
