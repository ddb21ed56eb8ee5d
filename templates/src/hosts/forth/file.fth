{% extends "frame.fth" %}
{% block begin -%}
#2 BEGIN-BINDINGS
{% include "libraries.fth" %}{% endblock %}
