{# What is not here comes from PostgreSQL's macros, and then from the defaults, as in dbt. #}

{% macro redshift__current_timestamp() -%} getdate() {%- endmacro %}

{% macro redshift__current_timestamp_backcompat() -%} getdate() {%- endmacro %}

{% macro redshift__current_timestamp_in_utc_backcompat() -%} getdate() {%- endmacro %}

{# Unlike getdate(), it is one moment for the whole transaction, and finer than a second. #}
{% macro redshift__snapshot_get_time() -%} cast(sysdate as timestamp) {%- endmacro %}

{% macro redshift__dateadd() %}{{ return(dbt.default__dateadd(*varargs, **kwargs)) }}{% endmacro %}

{% macro redshift__datediff() %}{{ return(dbt.default__datediff(*varargs, **kwargs)) }}{% endmacro %}

{% macro redshift__length(expression) %} {{ _function('len', expression) }} {% endmacro %}

{# There is no cast from a boolean to text. #}
{% macro redshift__cast_bool_to_text(field) %}
  case when {{ _operand(field) }} then 'true' when not ({{ _operand(field) }}) then 'false' end
{% endmacro %}

{# The first ones are cut from the whole list, so an item must not hold the delimiter. #}
{% macro redshift__listagg(measure, delimiter_text="','", order_by_clause=none, limit_num=none) -%}
  {%- set whole = dbt.default__listagg(measure, delimiter_text, order_by_clause) -%}
  {%- if not limit_num %}{{ return(whole) }}{% endif -%}
  {%- set delimiter = modules.re.sub('([^\\w\\s\'])', '\\\\\\\\\\1', delimiter_text.strip()[1:-1]) -%}
  {%- set end = "regexp_instr(%s, '%s', 1, %d)" % (whole, delimiter, limit_num) -%}
  coalesce(left({{ whole }}, nullif({{ end }}, 0) - 1), {{ whole }})
{%- endmacro %}

{# Arrays are values of the type super. #}
{% macro redshift__array_construct(inputs=[], data_type='integer') -%} array({{ inputs | join(', ') }}) {%- endmacro %}

{% macro redshift__array_concat(array_1, array_2) -%} {{ _function('array_concat', array_1, array_2) }} {%- endmacro %}

{% macro redshift__array_append(array, new_element) -%}
  {{ dbt.array_concat(array, dbt.array_construct([new_element])) }}
{%- endmacro %}

{% macro redshift__escape_single_quotes(expression) -%}
  {{ expression | replace('\\', '\\\\') | replace("'", "''") }}
{%- endmacro %}

{# SQL cannot ask for a value's type here, so a text that spells NaN counts as that. #}
{% macro redshift___is_blank(value) -%}
  ({{ dbt.default___is_blank(value) }} or {{ _as_text(value) | trim }} in ('NaN', 'nan'))
{%- endmacro %}

{# The time comes in whole seconds. #}
{% macro redshift___latest_epoch() -%} date_part('epoch', {{ dbt.current_timestamp() }}) + 1 {%- endmacro %}

{# Redshift hashes only plain equalities. The keys' type is not known here, so their text stands for them. #}
{% macro redshift___same_key(left, right) -%}
  coalesce(cast({{ left }} as varchar(max)), '') = coalesce(cast({{ right }} as varchar(max)), '') and ({{ left }} is null) = ({{ right }} is null)
{%- endmacro %}

{% macro redshift___same(left, right) -%} coalesce({{ left }} = {{ right }}, {{ left }} is null and {{ right }} is null) {%- endmacro %}

{# A target can have no alias, so predicates get its name in place of dbt's. #}
{% macro _unaliased(sql, target) -%}
  {{ modules.re.split('(?i)\\bDBT_(?:INTERNAL_DEST|INCREMENTAL_TARGET)\\b', sql) | join(target | string) }}
{%- endmacro %}

{% macro redshift__get_delete_insert_merge_sql(target, source, unique_key, dest_columns, incremental_predicates=none) -%}
  {%- set predicates = [] -%}
  {%- for each in _as_list(incremental_predicates) %}{% do predicates.append(_unaliased(each, target)) %}{% endfor -%}
  {{ dbt.default__get_delete_insert_merge_sql(target, source, unique_key, dest_columns, predicates) }}
{%- endmacro %}

{# A merge needs both of its clauses, and so a key. #}
{% macro redshift__get_merge_sql(target, source, unique_key, dest_columns, incremental_predicates=none) -%}
  {%- if not unique_key %}{{ return(get_insert_into_sql(target, source, dest_columns)) }}{% endif -%}
  {%- set merge = dbt.default__get_merge_sql(target, source, unique_key, dest_columns, incremental_predicates) -%}
  {{ _unaliased(merge.replace(' as DBT_INTERNAL_DEST using ', ' using ', 1), target) }}
{%- endmacro %}

{# The catalog. #}

{% macro redshift__list_relations_without_caching(schema_relation) -%}
  {%- set sql -%}
    select current_database() as "database", c.relname as "name", n.nspname as "schema",
      case when c.relkind = 'r' then 'table'
        when n.oid in (select s.relnamespace from pg_class as s where s.relname like 'mv_tbl__' || c.relname || '__%') then 'materialized_view'
        else 'view' end as "type"
    from pg_class as c join pg_namespace as n on n.oid = c.relnamespace
    where c.relkind in ('r', 'v') and c.relname not like 'mv_tbl__%' and {{ _is_named('n.nspname', schema_relation.schema) }}
  {%- endset -%}
  {{ return(dbt.run_query(sql)) }}
{%- endmacro %}

{% macro redshift___result_type(type) -%} {{ modules.re.sub('\\(.*\\)', '', type) }} {%- endmacro %}

{# Tables and views. #}

{% macro dist(dist) -%}
  {%- set style = (dist or 'auto') | trim | lower -%}
  {%- if style in ['all', 'even'] %} diststyle {{ style }}{% elif style != 'auto' %} diststyle key distkey ({{ style }}){% endif -%}
{%- endmacro %}

{% macro sort(sort_type, sort) -%}
  {%- if sort and sort != 'auto' %} {{ sort_type or 'compound' }} sortkey ({{ sort if sort is string else sort | join(', ') }}){% endif -%}
{%- endmacro %}

{% macro _layout() -%}
  {{ ' backup no' if config.get('backup') == false }}{{ dbt.dist(config.get('dist')) }}{{ dbt.sort(config.get('sort_type'), config.get('sort')) }}
{%- endmacro %}

{% macro redshift__create_table_as(temporary, relation, sql) -%}
  {{ _create_table_sql(temporary, relation, sql, 'table', '' if temporary else _layout()) }}
{%- endmacro %}

{% macro _binding() -%} {{ '\nwith no schema binding' if config.get('bind') == false }} {%- endmacro %}

{% macro redshift__create_view_as(relation, sql) -%}
  {{ dbt.default__create_view_as(relation, sql).rstrip().rstrip(';') }}{{ _binding() }};
{%- endmacro %}

{% macro redshift__get_replace_view_sql(relation, sql) -%}
  {{ dbt.default__get_replace_view_sql(relation, sql).rstrip().rstrip(';') }}{{ _binding() }}
{%- endmacro %}

{% macro redshift__get_rename_view_sql(relation, new_name) -%} {{ get_rename_table_sql(relation, new_name) }} {%- endmacro %}

{% macro redshift__get_create_index_sql(relation, index_dict) -%} {{ return(none) }} {%- endmacro %}

{% macro redshift__get_create_materialized_view_as_sql(relation, sql) -%}
create materialized view {{ relation.render() }}{{ _layout() }}{{ ' auto refresh yes' if config.get('auto_refresh') }} as (
{{ sql }}
)
{%- endmacro %}

{% macro redshift__get_materialized_view_configuration_changes(existing_relation, new_config) -%} {{ return(none) }} {%- endmacro %}

{% macro redshift__alter_relation_comment(relation, relation_comment) -%}
  comment on {{ 'table' if relation.is_table else 'view' }} {{ relation.render() }} is {{ _sql_literal(relation_comment) }}
{%- endmacro %}

{% macro redshift__get_batch_size() -%} {{ return(500) }} {%- endmacro %}

{# It replaces the rows of its period, and so needs no key. #}
{% macro redshift__get_incremental_microbatch_sql(arg_dict) -%}
  {%- do exceptions.raise_compiler_error('a microbatch needs the period of its batch') if not model.batch -%}
  {%- set target, time = arg_dict.target_relation, config.get('event_time') -%}
delete from {{ target }}
where {{ time }} >= timestamp '{{ model.batch.event_time_start }}' and {{ time }} < timestamp '{{ model.batch.event_time_end }}'
  {%- for each in _as_list(arg_dict.incremental_predicates) %} and ({{ _operand(_unaliased(each, target)) }}){% endfor %};
{{ get_insert_into_sql(target, arg_dict.temp_relation, arg_dict.dest_columns) }}
{%- endmacro %}

{# A text with no size would hold 256 bytes. #}
{% macro redshift___column_type(type) -%}
  {{ return('varchar(65535)' if type | lower in ['text', 'varchar', 'character varying'] else type) }}
{%- endmacro %}

{% macro redshift___constraint_sql(constraint, columns='') -%}
  {{ dbt.default___constraint_sql(constraint, columns) if constraint.type != 'check' else '' }}
{%- endmacro %}

{# Privileges. #}

{% macro redshift__get_show_grant_sql(relation) -%}
  select case when identity_type in ('group', 'role') then identity_type || ':' else '' end || identity_name as grantee, privilege_type
  from svv_relation_privileges
  where {{ _is_named('namespace_name', relation.schema) }} and {{ _is_named('relation_name', relation.identifier) }}
    and not (identity_type = 'user' and identity_name = current_user)
    and identity_type in ('user'{{ ", 'group', 'role'" if adapter.behavior.redshift_grants_extended }})
    and identity_name not like 'ds:%' and identity_name not like 'sys:%'
{%- endmacro %}

{% macro _grantees(grantees) -%}
  {%- set written = [] -%}
  {%- for grantee in grantees -%}
    {%- do written.append(modules.re.sub('^(group|role):', '\\1 ', modules.re.sub('^user:', '', grantee))) -%}
  {%- endfor -%}
  {{ return(written) }}
{%- endmacro %}

{% macro redshift__get_grant_sql(relation, privilege, grantees) -%}
  {{ dbt.default__get_grant_sql(relation, privilege, _grantees(grantees)) }}
{%- endmacro %}

{# The names come from the catalog, and so are quoted. The word before a group's or a role's is not. #}
{% macro redshift__get_revoke_sql(relation, privilege, grantees) -%}
  {%- set quoted = [] -%}
  {%- for grantee in grantees -%}
    {%- set kind, name = modules.re.fullmatch('((?:user|group|role):|)(.*)', grantee).groups() -%}
    {%- do quoted.append(kind ~ adapter.quote(name)) -%}
  {%- endfor -%}
  revoke {{ privilege }} on {{ relation.render() }} from {{ _grantees(quoted) | join(', ') }}
{%- endmacro %}
