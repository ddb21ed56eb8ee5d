{% if let Some(name) = name %}ENUM {{ name }} {% else %}ENUM{% endif %}{% if angle %}<{% else %}{{ "{" }}{% endif %}
{%- for member in members %}
  {{ member.cells }}{% if !member.comment.is_empty() %}  // {{ member.comment }}{% endif %}
{%- endfor %}
{% if angle %}>;{% else %}};{% endif %}

