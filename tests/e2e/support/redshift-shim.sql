-- What Redshift has and PostgreSQL lacks. The shim puts this schema before pg_catalog, so that it can hide tables there.
create schema main;
create schema redshift;
grant usage on schema redshift to public;
alter default privileges in schema redshift grant all on tables to public;
set search_path = redshift, pg_catalog;

create function getdate() returns timestamp stable language sql
  return date_trunc('second', statement_timestamp() at time zone 'utc');
create function len(text) returns integer immutable language sql return length($1);
create function nvl(anycompatible, anycompatible) returns anycompatible immutable language sql as 'select coalesce($1, $2)';
create function can_json_parse(text) returns boolean stable language sql return pg_input_is_valid($1, 'jsonb');
create function json_parse(text) returns jsonb immutable language sql return $1::jsonb;
create function format_type(oid, integer) returns text stable language sql
  return replace(pg_catalog.format_type($1, $2), 'jsonb', 'super');
create function strtol(text, integer) returns bigint immutable language sql
  return case when $2 = 16 then ('x' || lpad($1, 16, '0'))::bit(64)::bigint end;

create function date_trunc(text, date) returns timestamp immutable language sql return date_trunc($1, $2::timestamp);
create function step(part text) returns interval immutable language sql
  return case when part like 'quarter%' then interval '3 months' else ('1 ' || part)::interval end;
create function dateadd(part text, count bigint, since timestamp) returns timestamp immutable language sql
  return since + count * step(part);
create function dateadd(part text, count double precision, since timestamp) returns timestamp immutable language sql
  return since + count * step(part);
-- It counts the boundaries that are passed, and a week starts on Sunday.
create function datediff(part text, since timestamp, until timestamp) returns bigint immutable language sql
  return case rtrim(part, 's')
    when 'year' then extract(year from until) - extract(year from since)
    when 'quarter' then (extract(year from until) - extract(year from since)) * 4 + extract(quarter from until) - extract(quarter from since)
    when 'month' then (extract(year from until) - extract(year from since)) * 12 + extract(month from until) - extract(month from since)
    when 'week' then ((until::date - extract(dow from until)::int) - (since::date - extract(dow from since)::int)) / 7
    else extract(epoch from date_trunc(part, until) - date_trunc(part, since)) / extract(epoch from step(part))
  end;

-- The shim casts the text that these give.
create function try_cast(value text, type text) returns text stable language sql
  return case when pg_input_is_valid(value, type) then value end;
create function try_cast(value anyelement, type text) returns text stable strict language plpgsql as $$
declare result text;
begin
  execute format('select $1::%s::text', type) using value into result;
  return result;
exception when data_exception then return null;
end $$;

-- A text's size counts bytes.
create function count_bytes() returns event_trigger language plpgsql as $$
declare each record;
begin
  for each in
    select attrelid::regclass as name, string_agg(format('octet_length(%I) <= %s', attname, atttypmod - 4), ' and ') as sizes
    from pg_event_trigger_ddl_commands() join pg_catalog.pg_attribute on attrelid = objid
    where object_type = 'table' and atttypid = 'varchar'::regtype and atttypmod between 5 and 65538 group by 1
  loop
    execute format('alter table %s add constraint "value too long for type character varying" check (%s) not valid', each.name, each.sizes);
  end loop;
end $$;
create event trigger count_bytes on ddl_command_end when tag in ('CREATE TABLE', 'CREATE TABLE AS') execute function count_bytes();

-- What the shim took out of the statement that made a relation.
create table made (id oid, statement text, is_late boolean);
create function remember(name text, statement text, is_late boolean) returns void language sql
  as 'insert into redshift.made values (to_regclass($1), $2, $3)';

-- A late-binding view follows names, so it is bound again whenever one changes.
create function follow_names() returns void language plpgsql as $$
declare each record;
begin
  for each in select id::regclass as name, statement from redshift.made join pg_catalog.pg_class on oid = id where is_late loop
    begin
      execute format('create or replace view %s as %s', each.name, substring(each.statement from '(?i) as[[:space:]](.*)'));
    exception when others then null;
    end;
  end loop;
end $$;

create view pg_depend as select * from pg_catalog.pg_depend
  where objid not in (select r.oid from pg_catalog.pg_rewrite as r join made on id = ev_class where is_late);

-- A materialized view is a view, with a table for its rows.
create view pg_class as
  select oid, relname, relnamespace, case relkind when 'm' then 'v' else relkind end as relkind, relowner, relacl from pg_catalog.pg_class
  union all
  select 0, ('mv_tbl__' || relname || '__0')::name, relnamespace, 'r', relowner, null from pg_catalog.pg_class where relkind = 'm';
create function pg_get_viewdef(wanted oid) returns text stable language sql
  return coalesce(
    (select max(statement) from made join pg_catalog.pg_class on oid = id where id = wanted and relkind = 'm'),
    pg_catalog.pg_get_viewdef(wanted));

-- Groups and roles are PostgreSQL's roles, named `group x` and `role x`. An access list has no roles.
create function array_to_string(list aclitem[], separator text) returns text stable language sql
  return (select string_agg(regexp_replace(translate(entry::text, 'D', 'P'), '^"group ([^"]*)"', 'group \1'), separator)
          from (select regexp_replace(item::text, '(?<==[^/]*)[tm]', '', 'g') as entry from unnest(list) as item) as entries
          where entry not like '"role %');
create view svv_relation_privileges as
  select nspname::text as namespace_name, relname::text as relation_name, privilege_type,
    coalesce(regexp_replace(rolname, '^(group|role) ', ''), 'public') as identity_name,
    case when grantee = 0 then 'public' else coalesce(substring(rolname from '^(group|role) '), 'user') end as identity_type
  from pg_catalog.pg_class as c join pg_namespace as n on n.oid = relnamespace
  cross join aclexplode(relacl) left join pg_roles as r on r.oid = grantee
  where coalesce(rolname, '') not like 'role %' or pg_has_role(grantee, 'member') or pg_has_role('pg_monitor', 'member');
-- A member of pg_monitor stands for a user with unrestricted access to the system's logs.
create view svv_user_info as
  select current_user::text as user_name,
    case when pg_has_role('pg_monitor', 'member') then 'UNRESTRICTED' else 'RESTRICTED' end as syslog_access;

create view svv_columns as
  select current_database()::text as table_catalog, nspname::text as table_schema, relname::text as table_name,
    attname::text as column_name, attnum as ordinal_position, format_type(atttypid, null) as data_type,
    information_schema._pg_char_max_length(atttypid, atttypmod) as character_maximum_length,
    information_schema._pg_numeric_precision(atttypid, atttypmod) as numeric_precision,
    information_schema._pg_numeric_scale(atttypid, atttypmod) as numeric_scale, col_description(c.oid, attnum) as remarks
  from pg_catalog.pg_class as c join pg_namespace as n on n.oid = relnamespace join pg_attribute on attrelid = c.oid
  where relkind in ('r', 'v', 'm') and attnum > 0 and not attisdropped;
create view svv_all_tables as
  select table_catalog::text as database_name, table_schema::text as schema_name, table_name::text, table_type::text
  from information_schema.tables;
create view pg_external_schema as select 0::oid as esoid where false;
create view svv_mv_info as
  select current_database()::text as database_name, nspname::text as schema_name, relname::text as name, 1 as state,
    exists (select from made where id = pg_class.oid and statement ~* 'auto refresh yes') as autorefresh
  from pg_catalog.pg_class join pg_namespace as n on n.oid = relnamespace where relkind = 'm';

create view pg_stat_activity as select pid as procpid, * from pg_catalog.pg_stat_activity;
create view svv_transactions as
  select pid, backend_xid::text::bigint as xid, xact_start at time zone 'utc' as txn_start
  from pg_stat_get_activity(null) where xact_start is not null;
-- The logs, of the latest transactions only.
create view sys_transaction_history as
  select id as transaction_id, replace(txid_status(id), 'aborted', 'rolledback') as status
  from generate_series(greatest(3, txid_snapshot_xmax(txid_current_snapshot()) - 100000), txid_snapshot_xmax(txid_current_snapshot()) - 1) as id;
revoke all on sys_transaction_history from public;
create view sys_query_history as
  select transaction_id, 'commit' as query_text, 'success' as status from sys_transaction_history where status = 'committed';
