{% match crossing -%}
{% when Crossing::Function { symbol, signature } -%}
  {% if name == symbol.as_str() %}C-FUNCTION: {{ name }}{% else %}C-ALIAS: {{ name }} {{ symbol }}{% endif %} {{ signature }}
{%- when Crossing::Address { symbol, is_weak } -%} {% if is_weak %}C-WEAK:{% else %}C-VARIABLE:{% endif %} {{ name }} {{ symbol }}
{%- when Crossing::Pointer(signature) -%} C-POINTER: {{ name }} {{ signature }}
{%- when Crossing::Callback(signature) -%} C-CALLBACK: {{ name }} {{ signature }}
{%- endmatch %}  {{ effect }}

