{% for folder in file.folders -%}
{{ folder }} LIBRARY-PATH
{% endfor -%}
{% for library in file.libraries -%}
{{ library }} USE-LIBRARY
{% endfor %}
