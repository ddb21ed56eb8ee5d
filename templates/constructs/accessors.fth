{{ comment }}{% for word in words %}{{ word }}{% endfor %}
