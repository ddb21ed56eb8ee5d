{% extends "opening.fth" %}
{% block begin -%}
#2 BEGIN-BINDINGS
{% if let Some(triple) = file.calls_on -%}
S" {{ triple }}" CALLS-ON
{% endif -%}
{% include "libraries.fth" %}{% endblock %}
{% block last %}{% if let Some(line) = on_demand %}
{{ line }}{% endif %}{% endblock %}
