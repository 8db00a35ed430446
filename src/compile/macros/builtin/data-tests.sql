{# Each test selects what is wrong. Its columns have dbt's names, since stored failures are read by name. #}

{# The column may be an expression, which is written once. #}
{% macro default__test_unique(model, column_name) -%}
select *
from (
  select unique_field, count(*) as n_records
  from (select {{ column_name }} as unique_field from {{ model }}) as tested
  group by unique_field
) as counted
where n_records >= 2 and unique_field is not null
{%- endmacro %}

{# Whole rows, because a sample of nulls alone would not say which rows they are. #}
{% macro default__test_not_null(model, column_name) -%}
select *
from {{ model }}
where {{ column_name }} is null
{%- endmacro %}

{# A project's own version is dispatched to with dbt's four arguments, so it cannot be asked to ignore case. #}
{% macro test_accepted_values(model, column_name, values, quote=true, case_sensitive=true) -%}
  {%- if case_sensitive is true -%}
    {{ return(adapter.dispatch('test_accepted_values', 'dbt')(model, column_name, values, quote)) }}
  {%- endif -%}
  {%- do _arguments('accepted_values', {'case_sensitive': case_sensitive}, case_sensitive='flag') -%}
  {{ _unaccepted_values(model, column_name, values, quote, ignores_case=true) }}
{%- endmacro %}

{% macro default__test_accepted_values(model, column_name, values, quote=true) -%}
  {{ _unaccepted_values(model, column_name, values, quote, ignores_case=false) }}
{%- endmacro %}

{% macro _unaccepted_values(model, column_name, values, quote, ignores_case) -%}
  {%- if values is string or values is not iterable or values is undefined -%}
    {%- do exceptions.raise_compiler_error("accepted_values needs 'values', a list") if execute -%}
  {%- endif -%}
  {%- set accepted = [] -%}
  {%- for value in values or [] -%}
    {%- set literal = _accepted_literal(value) if quote else value -%}
    {%- do accepted.append(_lower_text(literal) if ignores_case else literal) -%}
  {%- endfor -%}
select value_field, n_records
from (
  select {{ column_name }} as value_field, count(*) as n_records
  from {{ model }}
  group by {{ column_name }}
) as seen
where {{ _lower_text('value_field') if ignores_case else 'value_field' }} not in ({{ accepted | join(', ') }})
{%- endmacro %}

{% macro _lower_text(value) -%} lower({{ _as_text(value) | trim }}) {%- endmacro %}

{# dbt does not escape, so its projects double their own quotes. #}
{% macro _accepted_literal(value) -%}
  {%- set text = value | string if _is_native_project else value | replace("''", "'") -%}
  {{ return(_sql_literal(text)) }}
{%- endmacro %}

{% macro default__test_relationships(model, column_name, to, field) -%}
  {%- if to is undefined or field is undefined -%}
    {%- do exceptions.raise_compiler_error("relationships needs 'to', such as ref('customers'), and 'field'") -%}
  {%- endif -%}
select from_field
from (select {{ column_name }} as from_field from {{ model }}) as referring
where from_field is not null
  and not exists (
    select 1
    from (select {{ field }} as to_field from {{ to }}) as referred
    where referred.to_field = referring.from_field
  )
{%- endmacro %}

{% macro default__get_where_subquery(relation) -%}
  {%- set condition = config.get('where') -%}
  {%- if not condition %}{{ return(relation) }}{% endif -%}
  (select * from {{ relation }} where {{ condition }}{{ '\n' if '--' in condition }}) dbt_subquery
{%- endmacro %}

{% macro should_store_failures() -%}
  {%- set configured = config.get('store_failures') -%}
  {{ return(flags.STORE_FAILURES if configured is none else configured) }}
{%- endmacro %}
