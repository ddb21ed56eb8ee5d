{% extends "frame.fth" %}
{% block prelude %}{{ idioms }}{% endblock %}
{% block begin %}
#2 BEGIN-BINDINGS
{% include "libraries.fth" %}{% endblock %}
