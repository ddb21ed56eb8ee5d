{% match crossing -%}
{% when Crossing::Function { symbol, signature } -%}
  {% if name == symbol.as_str() %}C-FUNCTION: {{ name }}{% else %}C-ALIAS: {{ name }} {{ symbol }}{% endif %} {{ signature }}
{%- when Crossing::Address { symbol } -%} C-VARIABLE: {{ name }} {{ symbol }}
{%- when Crossing::Pointer(signature) -%} C-POINTER: {{ name }} {{ signature }}
{%- when Crossing::Callback(signature) -%} C-CALLBACK: {{ name }} {{ signature }}
{%- endmatch %}  {{ effect }}

