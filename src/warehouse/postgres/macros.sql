{% macro postgres__current_timestamp() -%} now() {%- endmacro %}

{% macro postgres__current_timestamp_backcompat() %} current_timestamp::{{ type_timestamp() }} {% endmacro %}

{% macro postgres__current_timestamp_in_utc_backcompat() %} timezone('utc', now())::{{ type_timestamp() }} {% endmacro %}

{% macro postgres__snapshot_get_time() -%} {{ current_timestamp() }}::timestamp without time zone {%- endmacro %}

{% macro postgres__snapshot_string_as_time(timestamp) -%} {{ _sql_literal(timestamp) }}::timestamp without time zone {%- endmacro %}

{# As in dbt, the sum has no brackets around it. An interval cannot be given in quarters. #}
{% macro postgres__dateadd(datepart, interval, from_date_or_timestamp) %}
  {%- set step = '3 month' if datepart | lower == 'quarter' else '1 ' ~ datepart %}
  {{ _operand(from_date_or_timestamp) }} + (({{ _operand(interval) }}) * interval '{{ step }}')
{% endmacro %}

{# Counts the boundaries that are passed. As in dbt, days and weeks are integers and the rest are floats,
   and going back to the same weekday counts one week more. #}
{% macro postgres__datediff(first_date, second_date, datepart) -%}
  {%- set part, start, end = datepart | lower, '(' ~ _operand(first_date) ~ ')', '(' ~ _operand(second_date) ~ ')' -%}
  {%- set in_year = {'year': 1, 'quarter': 4, 'month': 12}.get(part) -%}
  {%- set seconds = {'hour': '3600', 'minute': '60', 'second': '1', 'millisecond': '0.001', 'microsecond': '0.000001'}.get(part) -%}
  {%- set days = end ~ '::date - ' ~ start ~ '::date' -%}
  {%- if part == 'day' %}
    ({{ days }})
  {% elif part == 'week' -%}
    {%- set weekdays = _field_change('dow', start, end) ~ '::integer' %}
    (({{ days }} - {{ weekdays }}) / 7 - ({{ weekdays }} = 0 and {{ start }} > {{ end }})::integer)
  {% elif in_year %}
    ({{ _field_change('year', start, end) }}{{ ' * %d + %s' % (in_year, _field_change(part, start, end)) if in_year > 1 }})
  {% elif seconds %}
    (round(date_part('epoch', date_trunc('{{ part }}', {{ end }}::timestamp) - date_trunc('{{ part }}', {{ start }}::timestamp)) / {{ seconds }}))
  {% else -%}
    {%- do exceptions.raise_compiler_error("datediff cannot count in '" ~ datepart ~ "': name a part from 'year' to 'microsecond'") -%}
  {%- endif -%}
{%- endmacro %}

{% macro _field_change(field, start, end) -%}
  (date_part('{{ field }}', {{ end }}::date) - date_part('{{ field }}', {{ start }}::date))
{%- endmacro %}

{# The function any_value came with version 16. #}
{% macro postgres__any_value(expression) -%} {{ _function('min', expression) }} {%- endmacro %}

{% macro postgres__listagg(measure, delimiter_text="','", order_by_clause=none, limit_num=none) -%}
  {%- set order = ' ' ~ _operand(order_by_clause or '') -%}
  {%- if limit_num -%}
    array_to_string((array_agg({{ _operand(measure) }}{{ order }}))[:{{ limit_num }}], {{ delimiter_text }})
  {%- else %}
    string_agg({{ _operand(measure) }}, {{ delimiter_text }}{{ order }})
  {%- endif -%}
{%- endmacro %}

{% macro postgres__split_part(string_text, delimiter_text, part_number) %}
  {%- set split = _split_part_negative if part_number is number and part_number < 0 else dbt.default__split_part %}
  {{ split(string_text, delimiter_text, part_number) }}
{% endmacro %}

{% macro postgres___is_blank(value) -%}
  case when pg_typeof({{ _operand(value) }}) in ('real'::regtype, 'double precision'::regtype, 'numeric'::regtype)
  then coalesce({{ _as_text(value) | trim }} = 'NaN', true) else {{ dbt.default___is_blank(value) }} end
{%- endmacro %}

{# Names. The server cuts one that is too long, which would lose the suffix. It counts bytes. #}

{% macro postgres__make_relation_with_suffix(base_relation, suffix, dstring) -%}
  {%- set ending = suffix ~ (py_current_timestring()[8:] if dstring else '') -%}
  {%- set name, most = base_relation.identifier, base_relation.relation_max_name_length() -%}
  {%- for kept in range(name | length, -1, -1) if (name[:kept] ~ ending).encode() | length <= most -%}
    {{ return(base_relation.replace_path(identifier=name[:kept] ~ ending)) }}
  {%- endfor -%}
  {%- do exceptions.raise_compiler_error("the suffix '" ~ ending ~ "' is longer than the " ~ most ~ ' bytes that a name may have') -%}
{%- endmacro %}

{% macro postgres__make_temp_relation(base_relation, suffix='__dbt_tmp') -%}
  {{ return(postgres__make_relation_with_suffix(base_relation, suffix, true).replace_path(database=none, schema=none)) }}
{%- endmacro %}

{% macro postgres__make_intermediate_relation(base_relation, suffix='__dbt_tmp') -%}
  {{ return(postgres__make_relation_with_suffix(base_relation, suffix, false)) }}
{%- endmacro %}

{% macro postgres__make_backup_relation(base_relation, backup_relation_type, suffix='__dbt_backup') -%}
  {{ return(postgres__make_relation_with_suffix(base_relation, suffix, false).incorporate(type=backup_relation_type)) }}
{%- endmacro %}

{# Schemas. A connection reaches one database only. #}

{% macro _adapter_verify_database(database) -%}
  {%- if database and database.strip('"') | lower != target.database | lower -%}
    {%- do exceptions.raise_compiler_error('the database ' ~ database ~ ' cannot be reached from a connection to ' ~ target.database) -%}
  {%- endif -%}
{%- endmacro %}

{% macro _own_schema(relation) -%}
  {{ adapter.verify_database(relation.database) }}{{ return(relation.include(database=false)) }}
{%- endmacro %}

{% macro postgres__create_schema(relation) -%} {{ dbt.default__create_schema(_own_schema(relation)) }} {%- endmacro %}

{% macro postgres__drop_schema(relation) -%} {{ dbt.default__drop_schema(_own_schema(relation)) }} {%- endmacro %}

{% macro postgres__information_schema_name(database) -%} information_schema {%- endmacro %}

{% macro postgres__list_schemas(database) -%}
  {{ adapter.verify_database(database) }}{{ return(dbt.run_query('select nspname from pg_namespace')) }}
{%- endmacro %}

{% macro postgres__check_schema_exists(information_schema, schema) -%}
  {%- do adapter.verify_database(information_schema.database) -%}
  {{ return(dbt.run_query('select count(*) from pg_namespace where nspname = ' ~ _sql_literal(schema))) }}
{%- endmacro %}

{# The information schema leaves out materialized views. #}
{% macro postgres__list_relations_without_caching(schema_relation) -%}
  {%- set sql -%}
    select current_database() as "database", relname as "name", nspname as "schema",
      case relkind when 'v' then 'view' when 'm' then 'materialized_view' else 'table' end as "type"
    from pg_class join pg_namespace as n on n.oid = relnamespace
    where relkind in ('r', 'p', 'v', 'm') and {{ _is_named('nspname', schema_relation.schema) }}
  {%- endset -%}
  {{ return(dbt.run_query(sql)) }}
{%- endmacro %}

{# dbt names the types of a select's columns as its Python driver does. #}
{% macro postgres___result_type(type) -%}
  {%- set labels = {
    'smallint': 'INTEGER', 'bigint': 'LONGINTEGER', 'numeric': 'DECIMAL', 'real': 'FLOAT', 'double precision': 'FLOAT',
    'character varying': 'TEXT', 'character': 'TEXT', 'name': 'TEXT', 'bytea': 'BINARY',
    'timestamp without time zone': 'DATETIME', 'timestamp with time zone': 'DATETIMETZ',
    'time without time zone': 'TIME', 'time with time zone': 'TIME',
  } -%}
  {%- set element = modules.re.sub('\\(.*\\)|\\[\\]', '', type) -%}
  {%- set label = labels.get(element, element | upper) -%}
  {{ label | replace('TEXT', 'STRING') ~ 'ARRAY' if type.endswith('[]') else label }}
{%- endmacro %}

{# Tables and views. #}

{% macro postgres__create_table_as(temporary, relation, sql) -%}
  {{ _create_table_sql(temporary, relation, sql, 'unlogged table' if config.get('unlogged') else 'table') }}
{%- endmacro %}

{# To drop a view would take the views on it too. #}
{% macro postgres__get_replace_sql(existing_relation, target_relation, sql) -%}
  {%- if existing_relation.is_view and target_relation.is_view %}{{ return(get_replace_view_sql(target_relation, sql)) }}{% endif -%}
  {{ dbt.default__get_replace_sql(existing_relation, target_relation, sql) }}
{%- endmacro %}

{% macro postgres__get_incremental_default_sql(arg_dict) -%}
  {{ (get_incremental_delete_insert_sql if arg_dict.unique_key else get_incremental_append_sql)(arg_dict) }}
{%- endmacro %}

{% macro postgres__get_incremental_microbatch_sql(arg_dict) -%}
  {%- do exceptions.raise_compiler_error('this microbatch merges its rows, so it needs a unique_key') if not arg_dict.unique_key -%}
  {{ get_incremental_merge_sql(arg_dict) }}
{%- endmacro %}

{% macro _adapter_valid_incremental_strategies() -%}
  {{ return(['append', 'delete+insert', 'merge', 'microbatch']) }}
{%- endmacro %}

{% macro postgres_escape_comment(comment) -%} {{ _sql_literal(comment) }} {%- endmacro %}

{% macro postgres__copy_grants() -%} {{ return(false) }} {%- endmacro %}

{% macro _relation_id(relation) -%} to_regclass({{ _sql_literal(relation.include(database=false).render()) }}) {%- endmacro %}

{% macro postgres__get_show_grant_sql(relation) -%}
  select case acl.grantee when 0 then 'PUBLIC' else pg_get_userbyid(acl.grantee) end as grantee, privilege_type
  from pg_class, aclexplode(relacl) as acl
  where oid = {{ _relation_id(relation) }} and pg_get_userbyid(grantor) = current_role and acl.grantee <> grantor
{%- endmacro %}

{# Indexes. The time is in a name because the table that is being replaced still holds its own. #}

{% macro _adapter_parse_index(raw_index) -%}
  {%- if raw_index is none %}{{ return(none) }}{% endif -%}
  {%- if raw_index is not mapping or not raw_index.columns or raw_index.columns is string -%}
    {%- do exceptions.raise_compiler_error("an index needs 'columns', a list, and was given as " ~ raw_index) -%}
  {%- endif -%}
  {%- set index = {'columns': raw_index.columns, 'unique': raw_index.get('unique', false), 'type': raw_index.get('type')} -%}
  {%- call(relation) _add_method(index, 'render') -%}
    {{ local_md5([relation.render(), raw_index, py_current_timestring()] | join(' ')) }}
  {%- endcall -%}
  {{ return(index) }}
{%- endmacro %}

{% macro _add_method(owner, name) -%} {% do owner.update({name: caller}) %} {%- endmacro %}

{% macro postgres__get_create_index_sql(relation, index_dict) -%}
  {%- set index = adapter.parse_index(index_dict) -%}
  create {{ 'unique ' if index.unique }}index "{{ index.render(relation) }}" on {{ relation.render() }}
  {{- ' using ' ~ index.type if index.type }} ({{ index.columns | join(', ') }})
{%- endmacro %}

{% macro postgres__get_drop_index_sql(relation, index_name) -%}
  drop index if exists {{ relation.replace_path(database=none, identifier=index_name).quote(identifier=true).render() }}
{%- endmacro %}

{% macro postgres__get_show_indexes_sql(relation) -%}
  select relname as name, amname as method, indisunique as "unique", (
    select string_agg(attname, ',' order by attnum) from pg_attribute where attrelid = indrelid and attnum = any(indkey)
  ) as column_names
  from pg_index join pg_class as c on c.oid = indexrelid join pg_am as am on am.oid = relam
  where indrelid = {{ _relation_id(relation) }} and 0 < any(indkey)
  order by name
{%- endmacro %}

{# Materialized views. Only their indexes can be changed in place. #}

{% macro postgres__get_create_materialized_view_as_sql(relation, sql) -%}
create materialized view if not exists {{ relation.render() }} as
{{ sql }}
  {%- for index in config.get('indexes') or [] %}
;
{{ get_create_index_sql(relation, index) }}
  {%- endfor %}
{% endmacro %}

{% macro postgres__refresh_materialized_view(relation) -%} refresh materialized view {{ relation.render() }} {%- endmacro %}

{% macro postgres__describe_materialized_view(relation) -%}
  {{ return({'indexes': dbt.run_query(get_show_indexes_sql(relation))}) }}
{%- endmacro %}

{% macro _index_key(columns, is_unique, method) -%}
  {{ columns | map('lower') | sort }} {{ true if is_unique else false }} {{ (method or 'btree') | lower }}
{%- endmacro %}

{% macro postgres__get_materialized_view_configuration_changes(existing_relation, new_config) -%}
  {%- set wanted, changes = {}, [] -%}
  {%- for index in new_config.get('indexes') or [] -%}
    {%- do wanted.update({_index_key(index.columns, index.unique, index.type): index}) -%}
  {%- endfor -%}
  {%- for held in postgres__describe_materialized_view(existing_relation).indexes -%}
    {%- if not wanted.pop(_index_key(held.column_names.split(','), held.unique, held.method), none) -%}
      {%- do changes.append({'action': 'drop', 'context': {'name': held['name']} }) -%}
    {%- endif -%}
  {%- endfor -%}
  {%- for index in wanted.values() %}{% do changes.append({'action': 'create', 'context': {'as_node_config': index} }) %}{% endfor -%}
  {{ return({'indexes': changes, 'has_changes': true, 'requires_full_refresh': false} if changes else none) }}
{%- endmacro %}

{% macro postgres__update_indexes_on_materialized_view(relation, index_changes) -%}
  {%- for change in index_changes %}
{{ get_drop_index_sql(relation, change.context.name) if change.action == 'drop' else get_create_index_sql(relation, change.context.as_node_config) }};
  {%- endfor %}
{% endmacro %}

{% macro postgres__get_alter_materialized_view_as_sql(
  relation, configuration_changes, sql, existing_relation, backup_relation, intermediate_relation) -%}
  {%- set index_changes = none if configuration_changes.requires_full_refresh else configuration_changes.indexes -%}
  {{ get_replace_sql(existing_relation, relation, sql) if index_changes is none
    else postgres__update_indexes_on_materialized_view(relation, index_changes) }}
{%- endmacro %}

{# The defaults serve for these. A project that wraps one calls it by this name. #}

{% macro postgres__alter_column_comment() %}{{ return(dbt.default__alter_column_comment(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__alter_relation_comment() %}{{ return(dbt.default__alter_relation_comment(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__drop_materialized_view() %}{{ return(dbt.default__drop_materialized_view(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__drop_table() %}{{ return(dbt.default__drop_table(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__drop_view() %}{{ return(dbt.default__drop_view(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__equals() %}{{ return(dbt.default__equals(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__get_columns_in_relation() %}{{ return(dbt.default__get_columns_in_relation(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__get_rename_materialized_view_sql() %}{{ return(dbt.default__get_rename_materialized_view_sql(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__get_rename_table_sql() %}{{ return(dbt.default__get_rename_table_sql(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__get_rename_view_sql() %}{{ return(dbt.default__get_rename_view_sql(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__get_replace_view_sql() %}{{ return(dbt.default__get_replace_view_sql(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__last_day() %}{{ return(dbt.default__last_day(*varargs, **kwargs)) }}{% endmacro %}
{% macro postgres__snapshot_merge_sql() %}{{ return(dbt.default__snapshot_merge_sql(*varargs, **kwargs)) }}{% endmacro %}
