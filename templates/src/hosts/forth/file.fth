{% extends "frame.fth" %}
{% block begin -%}
#2 BEGIN-BINDINGS
{% if let Some(triple) = file.calls_on -%}
S" {{ triple }}" CALLS-ON
{% endif -%}
{% include "libraries.fth" %}{% endblock %}
