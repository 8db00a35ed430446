{# Contracts and constraints, for a project's own materialization or create_table_as. #}

{% macro _declared_name(column) -%} {{ adapter.quote(column.name) if column.quote else column.name }} {%- endmacro %}

{% macro default___column_type(type) -%} {{ return(type) }} {%- endmacro %}

{% macro default__get_column_names() -%}
  {%- for column in model.columns.values() %}{{ _declared_name(column) }}{{ ', ' if not loop.last }}{% endfor -%}
{%- endmacro %}

{# An insert under a contract matches columns by position, so they are put in the declared order. #}
{% macro default__get_select_subquery(sql) -%}
  {%- set list_declared = adapter.dispatch('get_column_names', 'dbt') -%}
  {{ _select_from(sql, alias='model_rows', columns=list_declared()) }}
{%- endmacro %}

{% macro default__get_empty_schema_sql(columns) -%}
  {%- set untyped = columns.values() | rejectattr('data_type') | map(attribute='name') | list -%}
  {%- do exceptions.column_type_missing(untyped) if untyped -%}
select {% for column in columns.values() -%}
  {{ dbt.cast('null', column.data_type) }} as {{ _declared_name(column) }}{{ ', ' if not loop.last }}
{%- endfor %}
{%- endmacro %}

{% macro default__get_table_columns_and_constraints() -%} {{ table_columns_and_constraints() }} {%- endmacro %}

{% macro table_columns_and_constraints() -%}
  {%- set of_table = adapter.render_raw_model_constraints(model.constraints or []) -%}
  ({{ (adapter.render_raw_columns_constraints(model.columns) + of_table) | join(', ') }})
{%- endmacro %}

{% macro default__get_assert_columns_equivalent(sql) -%} {{ assert_columns_equivalent(sql) }} {%- endmacro %}

{% macro assert_columns_equivalent(sql) -%}
  {%- do exceptions.raise_compiler_error('an enforced contract needs columns, each with a data_type') if not model.columns -%}
  {%- set actual = format_columns(get_column_schema_from_query(sql, config.get('sql_header'))) -%}
  {%- set declared = format_columns(get_column_schema_from_query(get_empty_schema_sql(model.columns))) -%}
  {%- do exceptions.raise_contract_error(declared, actual) if actual | sort(attribute='name') != declared | sort(attribute='name') -%}
{%- endmacro %}

{% macro format_columns(columns) -%}
  {%- set described = [] -%}
  {%- for column in columns %}{% do described.append(adapter.dispatch('format_column', 'dbt')(column)) %}{% endfor -%}
  {{ return(described) }}
{%- endmacro %}

{% macro default__format_column(column) -%}
  {{ return({'name': column.name, 'data_type': column.dtype, 'formatted': column.name | lower ~ ' ' ~ column.dtype}) }}
{%- endmacro %}

{% macro _adapter_render_raw_columns_constraints(raw_columns) -%}
  {%- set definitions = [] -%}
  {%- for column in raw_columns.values() -%}
    {%- set words = [_declared_name(column), _column_type(column.data_type)] -%}
    {%- for constraint in column.constraints or [] %}{% do words.append(_constraint_sql(constraint)) %}{% endfor -%}
    {%- do definitions.append(words | select | join(' ')) -%}
  {%- endfor -%}
  {{ return(definitions) }}
{%- endmacro %}

{% macro _adapter_render_raw_model_constraints(raw_constraints) -%}
  {%- set definitions = [] -%}
  {%- for constraint in raw_constraints if constraint.type != 'not_null' -%}
    {%- set sql = _constraint_sql(constraint, '(' ~ (constraint.columns or []) | join(', ') ~ ')') -%}
    {%- do definitions.append(('constraint ' ~ constraint.name ~ ' ' if constraint.name else '') ~ sql) if sql -%}
  {%- endfor -%}
  {{ return(definitions) }}
{%- endmacro %}

{# `columns` is given for a constraint on the whole table. #}
{% macro default___constraint_sql(constraint, columns='') -%}
  {%- set expression = constraint.expression or '' -%}
  {%- if constraint.type == 'custom' -%}
    {{ expression }}
  {%- elif constraint.type == 'check' -%}
    {{ 'check (' ~ expression ~ ')' if expression }}
  {%- elif constraint.type != 'foreign_key' -%}
    {{ [constraint.type | replace('_', ' '), expression, columns] | select | join(' ') }}
  {%- else -%}
    {%- set referred = _referred_table(constraint.to) ~ ' (' ~ constraint.to_columns | join(', ') ~ ')'
      if constraint.to and constraint.to_columns else expression -%}
    {{ 'foreign key ' ~ columns ~ ' ' if columns and referred }}{{ 'references ' ~ referred if referred }}
  {%- endif -%}
{%- endmacro %}

{# A foreign key cannot name a database. #}
{% macro _referred_table(to) -%}
  {{ render('{{ ' ~ to ~ '.include(database=false).render() }}') if to.endswith(')') else to }}
{%- endmacro %}
