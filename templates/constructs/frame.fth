{{ file.title }}
{% block prelude %}{% endblock -%}
{% block begin %}{% endblock -%}
{% if !file.support.is_empty() %}
\ ---- Words that the bindings below use.

{{ file.support }}
{%- endif -%}
{{ file.body -}}
{% if !file.skipped.is_empty() %}
\ ---- What has no words, and why.

{{ file.skipped }}
{%- endif %}
{% block end %}END-BINDINGS{% endblock %}

