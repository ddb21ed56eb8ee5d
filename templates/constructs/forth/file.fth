{% extends "frame.fth" %}
{% block prelude %}{{ file.idioms }}{% endblock %}
{% block begin %}
#1 BEGIN-BINDINGS
{% include "forth/libraries.fth" %}{% endblock %}
