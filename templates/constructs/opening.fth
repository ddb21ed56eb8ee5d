{{ file.title }}
{% block prelude %}{% endblock -%}
{% block begin %}{% endblock -%}
{% if !file.support.is_empty() %}
\ ---- Words that the bindings below use.

{{ file.support }}
{%- endif -%}
{% block last %}{% endblock %}
