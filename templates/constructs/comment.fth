{% for line in self.lines() -%}
\ {{ line }}
{% endfor %}
