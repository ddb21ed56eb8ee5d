{% match kind -%}
{% when ImportKind::Function -%}         C-FUNCTION: {{ name }} {{ signature }}
{%- when ImportKind::Alias(symbol) -%}    C-ALIAS: {{ name }} {{ symbol }} {{ signature }}
{%- when ImportKind::Variable(symbol) -%} C-VARIABLE: {{ name }} {{ symbol }}
{%- when ImportKind::Pointer -%}          C-POINTER: {{ name }} {{ signature }}
{%- when ImportKind::Callback -%}         C-CALLBACK: {{ name }} {{ signature }}
{%- endmatch %}  {{ effect }}

