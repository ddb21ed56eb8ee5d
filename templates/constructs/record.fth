{{ sizes }}{% for field in fields %}{{ field }}{% endfor %}
