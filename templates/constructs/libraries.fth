{% for folder in folders -%}
{{ folder }} LIBRARY-PATH
{% endfor -%}
{% for library in libraries -%}
{{ library }} USE-LIBRARY
{% endfor -%}
{% for line in file.versions -%}
LINK-VERSION: {{ line }}
{% endfor %}
