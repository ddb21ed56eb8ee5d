: {{ name }}{% if !heading.is_empty() %} {{ heading }}{% endif %}
{%- for line in lines %}
{{ line }}
{%- endfor %} ;

