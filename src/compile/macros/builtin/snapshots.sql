{# For a project's own snapshot materialization. The staging table has dbt's columns, since callers pick them by name. #}

{% macro _adapter_valid_snapshot_target(relation, column_names=none) -%}
  {%- set stored = adapter.get_columns_in_relation(relation) | map(attribute='name') | map('lower') | list -%}
  {%- for name in ['dbt_scd_id', 'dbt_valid_from', 'dbt_valid_to'] if execute and _meta_column(name) | lower not in stored -%}
    {%- do exceptions.raise_compiler_error(relation ~ ' is no snapshot: it lacks the column ' ~ _meta_column(name)) -%}
  {%- endfor -%}
{%- endmacro %}

{% macro _adapter_assert_valid_snapshot_target_given_strategy(relation, column_names, strategy) -%}
  {%- do adapter.valid_snapshot_target(relation, column_names) -%}
{%- endmacro %}

{% macro _key_aliases(unique_key) -%}
  {%- if unique_key is string %}{{ return(['dbt_unique_key']) }}{% endif -%}
  {%- set aliases = [] -%}
  {%- for key in unique_key %}{% do aliases.append('dbt_unique_key_' ~ loop.index) %}{% endfor -%}
  {{ return(aliases) }}
{%- endmacro %}

{% macro unique_key_fields(unique_key) -%}
  {%- for key, alias in zip(_as_list(unique_key), _key_aliases(unique_key)) -%}
    {{ key }} as {{ alias }}{{ ', ' if not loop.last }}
  {%- endfor -%}
{%- endmacro %}

{% macro unique_key_join_on(unique_key, identifier, from_identifier) -%}
  {%- for alias in _key_aliases(unique_key) -%}
    {{ _same_key(identifier ~ '.' ~ alias, from_identifier ~ '.' ~ alias) }}{{ ' and ' if not loop.last }}
  {%- endfor -%}
{%- endmacro %}

{% macro unique_key_is_null(unique_key, identifier) -%} {{ identifier }}.{{ _key_aliases(unique_key)[0] }} is null {%- endmacro %}

{% macro unique_key_is_not_null(unique_key, identifier) -%}
  {{ identifier }}.{{ _key_aliases(unique_key)[0] }} is not null
{%- endmacro %}

{# The nullif gives the column the type of updated_at. #}
{% macro _open_end(strategy) -%}
  coalesce(nullif({{ strategy.updated_at }}, {{ strategy.updated_at }}), {{ config.get('dbt_valid_to_current') or 'null' }})
{%- endmacro %}

{% macro get_dbt_valid_to_current(strategy, columns) -%} {{ _open_end(strategy) }} as {{ columns.dbt_valid_to }} {%- endmacro %}

{% macro _is_open(owner) -%}
  {%- set column, open_end = owner ~ '.' ~ _meta_column('dbt_valid_to'), config.get('dbt_valid_to_current') -%}
  ({{ column }} is null{{ ' or ' ~ column ~ ' = ' ~ open_end if open_end }})
{%- endmacro %}

{% macro _version_columns(strategy, id, start, end, is_deleted) -%}
  {{ id }} as {{ _meta_column('dbt_scd_id') }}, {{ start }} as {{ _meta_column('dbt_updated_at') }},
  {{ start }} as {{ _meta_column('dbt_valid_from') }}, {{ end }} as {{ _meta_column('dbt_valid_to') }}
  {%- if strategy.hard_deletes == 'new_record' %}, '{{ is_deleted }}' as {{ _meta_column('dbt_is_deleted') }}{% endif -%}
{%- endmacro %}

{% macro default__build_snapshot_table(strategy, sql) -%}
select *, {{ _version_columns(strategy, strategy.scd_id, strategy.updated_at, _open_end(strategy), false) }}
from (
{{ sql }}
) as source_data
{% endmacro %}

{# One row for each version that is to be opened ('insert') or closed ('update' and 'delete'). #}
{% macro default__snapshot_staging_table(strategy, source_sql, target_relation) -%}
  {%- set key, id, now = strategy.unique_key, 'snapshotted_data.' ~ _meta_column('dbt_scd_id'), snapshot_get_time() -%}
  {%- set marks_deletions = strategy.hard_deletes == 'new_record' -%}
  {%- set was_deleted = 'snapshotted_data.' ~ _meta_column('dbt_is_deleted') ~ " = 'True'" if marks_deletions else 'false' -%}
  {%- set same_key = unique_key_join_on(key, 'snapshotted_data', 'source_data') -%}
  {%- set names = get_columns_in_query(source_sql) -%}
  {%- set stored = get_list_of_column_names(adapter.get_columns_in_relation(target_relation)) -%}
  {%- set is_changed = '(' ~ strategy.row_changed ~ ') or ' ~ was_deleted -%}
  {%- set incoming = _owned('source_data', names, names, key) -%}
  {%- set last_known = _owned('snapshotted_data', names, stored, key) -%}
  {%- set vanished = 'from snapshotted_data where not ' ~ was_deleted ~ ' and not exists (select 1 from source_data where ' ~ same_key ~ ')' -%}
with source_data as (
  select *, {{ unique_key_fields(key) }},
    {{ strategy.scd_id }} as _version_id, {{ strategy.updated_at }} as _changed_at, {{ _open_end(strategy) }} as _open_end
  from ({{ _operand(source_sql) }}) as selected
), snapshotted_data as (
  select *, {{ unique_key_fields(key) }} from {{ target_relation }} as versions where {{ _is_open('versions') }}
)
select 'insert' as dbt_change_type, {{ incoming }},
  {{ _version_columns(strategy, '_version_id', '_changed_at', '_open_end', false) }}
from source_data left join snapshotted_data on {{ same_key }}
where {{ id }} is null or {{ is_changed }}
union all
select 'update', {{ incoming }}, {{ _version_columns(strategy, id, '_changed_at', '_changed_at', false) }}
from source_data join snapshotted_data on {{ same_key }}
where {{ is_changed }}
  {%- if marks_deletions or strategy.hard_deletes == 'invalidate' %}
union all
select 'delete', {{ last_known }}, {{ _version_columns(strategy, id, now, now, false) }} {{ vanished }}
  {%- endif %}
  {%- if marks_deletions %}
union all
select 'insert', {{ last_known }},
  {{ _version_columns(strategy, snapshot_hash_arguments([id, now]), now, _meta_column('dbt_valid_to'), true) }} {{ vanished }}
  {%- endif %}
{% endmacro %}

{# `names` and the keys as columns of `owner`, with null for those that are not `present`. #}
{% macro _owned(owner, names, present, unique_key) -%}
  {%- for name in names %}{{ owner ~ '.' ~ adapter.quote(name) if name in present else 'null' }}, {% endfor -%}
  {%- for alias in _key_aliases(unique_key) %}{{ owner }}.{{ alias }}{{ ', ' if not loop.last }}{% endfor -%}
{%- endmacro %}

{% macro build_snapshot_staging_table(strategy, sql, target_relation) -%}
  {%- set staging = make_temp_relation(target_relation) -%}
  {%- do _change(create_table_as(true, staging, snapshot_staging_table(strategy, sql, target_relation))) -%}
  {{ return(staging) }}
{%- endmacro %}

{% macro default__snapshot_merge_sql(target, source, insert_cols) -%}
  {%- set id, end = _meta_column('dbt_scd_id'), _meta_column('dbt_valid_to') -%}
update {{ target.render() }} set {{ end }} = _changes.{{ end }}
from {{ source }} as _changes
where _changes.dbt_change_type <> 'insert' and _changes.{{ id }} = {{ target.render() }}.{{ id }} and {{ _is_open(target.render()) }};
insert into {{ target.render() }} ({{ insert_cols | join(', ') }})
select {{ insert_cols | join(', ') }} from {{ source }} where dbt_change_type = 'insert';
{% endmacro %}

{% macro default__post_snapshot(staging_relation) -%} {%- endmacro %}

{% macro get_snapshot_get_time_data_type() -%}
  {{ return(get_column_schema_from_query('select ' ~ snapshot_get_time()) | map(attribute='dtype') | first or none) }}
{%- endmacro %}

{% macro get_updated_at_column_data_type(snapshot_sql) -%}
  {%- for column in get_column_schema_from_query(snapshot_sql) if column.name | lower == 'dbt_updated_at' -%}
    {{ return(column.dtype) }}
  {%- endfor -%}
  {{ return(none) }}
{%- endmacro %}

{% macro check_time_data_types(sql) -%}
  {%- if adapter.get_hard_deletes_behavior(config) == 'ignore' %}{{ return('') }}{% endif -%}
  {%- set now, updated_at = get_snapshot_get_time_data_type(), get_updated_at_column_data_type(sql) -%}
  {%- do exceptions.warn_snapshot_timestamp_data_types(now, updated_at) if updated_at not in [none, now] -%}
{%- endmacro %}
