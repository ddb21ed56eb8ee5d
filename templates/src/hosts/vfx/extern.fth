AliasedExtern: {{ alias }} {{ result }} {{ symbol }}(
{%- for line in lines %}{% if !loop.first %}
 {% endif %}{% if !line.is_empty() %} {{ line }}{% endif %}
{%- endfor %} );

