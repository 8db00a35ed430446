{# Reading and changing columns. #}

{% macro default__get_columns_in_relation(relation) -%}
  {{ return(_stored_columns(relation)) }}
{%- endmacro %}

{% macro default__get_columns_in_query(select_sql) -%}
  {%- if not execute %}{{ return([]) }}{% endif -%}
  {{ return(dbt.run_query(get_empty_subquery_sql(select_sql)).column_names | list) }}
{%- endmacro %}

{% macro get_column_schema_from_query(select_sql, select_sql_header=none) -%}
  {%- do adapter.execute(select_sql_header) if select_sql_header -%}
  {{ return(adapter.get_column_schema_from_query(get_empty_subquery_sql(select_sql))) }}
{%- endmacro %}

{# How `adapter.get_column_schema_from_query` names a type. #}
{% macro default___result_type(type) -%} {{ type }} {%- endmacro %}

{# Each row gives a column's name and type, and may go on with its size, precision and scale. #}
{% macro sql_convert_columns_in_relation(table) -%}
  {{ return(modules.itertools.starmap(api.Column, table) | list) }}
{%- endmacro %}

{% macro get_list_of_column_names(columns) -%} {{ return(columns | map(attribute='name') | list) }} {%- endmacro %}

{% macro get_quoted_csv(column_names) -%}
  {%- for name in column_names %}{{ adapter.quote(name) }}{{ ', ' if not loop.last }}{% endfor -%}
{%- endmacro %}

{# The column moves to the end, as it does in dbt. #}
{% macro default__alter_column_type(relation, column_name, new_column_type) -%}
  {%- set table, old, new = relation.render(), adapter.quote(column_name), adapter.quote(column_name ~ '__retyped') -%}
  {%- call statement('alter_column_type') -%}
    alter table {{ table }} add column {{ new }} {{ new_column_type }};
    {{ adapter.dispatch('_copy_column_sql', 'dbt')(table, old, new, new_column_type) }};
    alter table {{ table }} drop column {{ old }} cascade;
    alter table {{ table }} rename column {{ new }} to {{ old }}
  {%- endcall -%}
{%- endmacro %}

{% macro default___copy_column_sql(table, old, new, type) -%} update {{ table }} set {{ new }} = {{ old }} {%- endmacro %}

{% macro default__alter_relation_add_remove_columns(relation, add_columns=none, remove_columns=none) -%}
  {%- set alter = 'alter table ' ~ relation.render() -%}
  {%- for column in add_columns or [] -%}
    {%- do adapter.execute(alter ~ ' add column ' ~ adapter.quote(column.name) ~ ' ' ~ column.data_type) -%}
  {%- endfor -%}
  {%- for column in remove_columns or [] -%}
    {%- do adapter.execute(alter ~ ' drop column ' ~ adapter.quote(column.name)) -%}
  {%- endfor -%}
{%- endmacro %}

{% macro default__create_columns(relation, columns) -%}
  {%- do dbt.default__alter_relation_add_remove_columns(relation, columns) -%}
{%- endmacro %}
