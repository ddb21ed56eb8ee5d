{% if !skipped.is_empty() %}
\ ---- What has no words, and why.

{{ skipped }}
{%- endif %}
{{ word }}

