ENUM<< {{ name }}
{%- for member in members %}
  {{ member.cells }}{% if !member.comment.is_empty() %}  \ {{ member.comment }}{% endif %}
{%- endfor %}
>>

