{# The cross-database functions on text, arrays and groups. Their arguments are SQL.
   Here and in the other files, a macro has space around its text where dbt's has, since callers trim their own. #}

{% macro _function(name) -%}
  {{ name }}({% for argument in varargs %}{{ _operand(argument) }}{{ ', ' if not loop.last }}{% endfor %})
{%- endmacro %}

{% macro default__concat(fields) -%} {{ fields | join(' || ') }} {%- endmacro %}

{% macro default__hash(field) -%} md5({{ _as_text(field) }}) {%- endmacro %}

{% macro default__length(expression) %} {{ _function('length', expression) }} {% endmacro %}

{% macro default__position(substring_text, string_text) %}
  position({{ _operand(substring_text) }} in {{ _operand(string_text) }})
{% endmacro %}

{% macro default__replace(field, old_chars, new_chars) %}
  {{ _function('replace', field, old_chars, new_chars) }}
{% endmacro %}

{% macro default__right(string_text, length_expression) %}
  {{ _function('right', string_text, length_expression) }}
{% endmacro %}

{% macro default__split_part(string_text, delimiter_text, part_number) %}
  {{ _function('split_part', string_text, delimiter_text, part_number) }}
{% endmacro %}

{# For a warehouse that cannot count parts from the end. #}
{% macro _split_part_negative(string_text, delimiter_text, part_number) -%}
  {%- set shortened = _function('replace', string_text, delimiter_text, "''") -%}
  {%- set delimiters = _function('length', string_text) ~ ' - ' ~ _function('length', shortened) -%}
  {{ _function('split_part', string_text, delimiter_text, delimiters ~ ' + 2 + ' ~ part_number) }}
{%- endmacro %}

{% macro default__escape_single_quotes(expression) -%} {{ expression | replace("'", "''") }} {%- endmacro %}

{# Nothing is escaped: callers pass the text through escape_single_quotes first. #}
{% macro default__string_literal(value) -%} '{{ value }}' {%- endmacro %}

{% macro default__equals(expr1, expr2) -%}
  {%- set is_equal = '(' ~ expr1 ~ ' = ' ~ expr2 ~ ')' -%}
  {%- if not adapter.behavior.enable_truthy_nulls_equals_macro %}{{ return(is_equal) }}{% endif -%}
  coalesce({{ is_equal }}, {{ expr1 }} is null and {{ expr2 }} is null)
{%- endmacro %}

{% macro default__except() %} except {% endmacro %}

{% macro default__intersect() %} intersect {% endmacro %}

{% macro default__any_value(expression) -%} {{ _function('any_value', expression) }} {%- endmacro %}

{% macro default__bool_or(expression) -%} {{ _function('bool_or', expression) }} {%- endmacro %}

{% macro default__listagg(measure, delimiter_text="','", order_by_clause=none, limit_num=none) -%}
  {%- set order = ' within group (' ~ order_by_clause ~ ')' if order_by_clause else '' -%}
  {%- if not limit_num %}{{ return(_function('listagg', measure, delimiter_text) ~ order) }}{% endif -%}
  {%- set first_ones = _function('array_slice', _function('array_agg', measure) ~ order, 0, limit_num) -%}
  {{ _function('array_to_string', first_ones, delimiter_text) }}
{%- endmacro %}

{% macro default__array_construct(inputs=[], data_type='integer') %}
  array[{{ inputs | join(', ') }}]{{ '::' ~ data_type ~ '[]' if not inputs }}
{% endmacro %}

{% macro default__array_append(array, new_element) -%} {{ _function('array_append', array, new_element) }} {%- endmacro %}

{% macro default__array_concat(array_1, array_2) -%} {{ _function('array_cat', array_1, array_2) }} {%- endmacro %}

{# `_same` for a join. #}
{% macro default___same_key(left, right) -%} {{ _same(left, right) }} {%- endmacro %}

{# Equality under which null equals null. #}
{% macro default___same(left, right) -%} {{ left }} is not distinct from {{ right }} {%- endmacro %}
