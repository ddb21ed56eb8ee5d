{% extends "frame.fth" %}
{% block prelude %}{{ idioms }}{% endblock %}
{% block begin %}
#1 BEGIN-BINDINGS
{% include "libraries.fth" %}{% endblock %}
