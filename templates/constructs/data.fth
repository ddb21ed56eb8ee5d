CREATE {{ name }}
{% for line in lines -%}
{{ line }}
{% endfor %}
