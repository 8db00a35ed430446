{# Selects that wrap a node's own, or measure a source. #}

{# The select stands on lines of its own, since it may end in a comment. #}
{% macro _select_from(select, alias, columns='*') -%}
select {{ columns }} from (
{{ select }}
) as {{ alias }}
{%- endmacro %}

{% macro default__get_empty_subquery_sql(select_sql, select_sql_header=none) -%}
{{ select_sql_header or '' }}
{{ _select_from(select_sql, '__dbt_sbq') }} where false limit 0
{% endmacro %}

{% macro get_limit_subquery_sql(sql, limit) -%} {{ adapter.dispatch('get_limit_sql', 'dbt')(sql, limit) }} {%- endmacro %}

{% macro default__get_limit_sql(sql, limit) -%}
{{ sql }}
{{ 'limit ' ~ limit if limit is not none }}
{% endmacro %}

{% macro get_show_sql(compiled_code, sql_header, limit) -%}
{{ sql_header or '' }}
{{ get_limit_subquery_sql(compiled_code, limit) }}
{%- endmacro %}

{% macro default__get_test_sql(main_sql, fail_calc, warn_if, error_if, limit) -%}
select {{ fail_calc }} as failures, {{ fail_calc }} {{ warn_if }} as should_warn, {{ fail_calc }} {{ error_if }} as should_error
from (
{{ dbt.default__get_limit_sql(main_sql, limit) }}) as dbt_internal_test
{% endmacro %}

{% macro default__get_true_sql() %} TRUE {% endmacro %}

{# Planning a statement finds its mistakes, and runs nothing. #}
{% macro default__validate_sql(sql) -%}
  {{ return(_result_of('explain ' ~ sql, stored_as='validate_sql', reads_rows=false)) }}
{%- endmacro %}

{% macro default__collect_freshness(source, loaded_at_field, filter) -%}
  {%- set newest = 'select max(' ~ loaded_at_field ~ ') from ' ~ source ~ (' where ' ~ filter if filter else '') -%}
  {{ return(dbt.default__collect_freshness_custom_sql(source, newest)) }}
{%- endmacro %}

{% macro default__collect_freshness_custom_sql(source, loaded_at_query) -%}
  {%- set times = ['(' ~ _operand(loaded_at_query) ~ ') as max_loaded_at', current_timestamp() ~ ' as snapshotted_at'] -%}
  {{ return(_result_of('select ' ~ times | join(', '), stored_as='collect_freshness')) }}
{%- endmacro %}
