import { expect, test } from 'vitest';
import { redshiftFaults } from './support/redshift-check.js';

const MERGE = 'when matched then update set x = b.x when not matched then insert (x) values (b.x)';

test('the check rejects what PostgreSQL takes and Redshift does not', () => {
  const rejected = {
    'select distinct on (a) a from t': 'DISTINCT ON',
    'select count(*) filter (where a) from t': 'FILTER',
    'select * from (values (1), (2)) as v (a)': 'VALUES as a table',
    'select a is distinct from b from t': 'IS DISTINCT FROM',
    "select E'a\\n'": "E'' string",
    "select 'a\\'": 'unclosed string',
    'select * from t, lateral (select t.a) as u': 'LATERAL',
    'create table t as select generate_series(1, 3)': 'function that Redshift lacks',
    "select string_agg(a, ',') from t": 'function that Redshift lacks',
    'select concat(a, b, c) from t': 'concat',
    'select cast(trim(a) as jsonb) from t': 'type that Redshift lacks',
    'select array[a] from t': 'array',
    'create table t (a integer, "b" text)': 'no size',
    'alter table t add column b varchar': 'no size',
    'select a::numeric from t': 'no fraction',
    'create table t (a varchar(70000))': '65,535',
    'create table t (a integer check (a > 0))': 'CHECK',
    'create unlogged table t as select 1': 'table of a kind',
    'create index on t (a)': 'index',
    'savepoint a': 'savepoint',
    'alter view v rename to w': 'ALTER VIEW',
    'alter table t alter column a type bigint': 'change of type',
    'alter table t add column a integer, add column b integer': 'ALTER TABLE',
    'delete from s.t as old where old.a = 1': 'alias on the target',
    'update "s"."t" as old set a = 1': 'alias on the target',
    'update t set a = 1 from u left join v on u.a = v.a': 'outer join',
    'insert into t values (1) on conflict do nothing': 'ON CONFLICT',
    'delete from t returning a': 'RETURNING',
    [`merge into a as old using b on old.x = b.x ${MERGE}`]: 'MERGE',
    [`merge into a using b on a.x = b.x ${MERGE.replace('then', 'and b.y then')}`]: 'MERGE',
    'merge into a using b on a.x = b.x when matched then delete': 'MERGE',
    'select sum(a) over (order by b) from t': 'no frame',
    'select now() from t': 'leader node',
    "select a + interval '1 month' from t": 'months',
    'select * from (with recursive r (n) as (select 1 union all select n from r) select * from r) as q':
      'in a subquery',
    'with recursive r as (select 1 as n union all select n from r) select * from r': 'no column list',
    'select * from a where exists (select 1 from b where exists (select 1 from c where c.x = a.x))': 'skips a level',
    'select * from a left join b on b.x = (select max(x) from c where c.y = a.y)': 'outer join',
    'select exists (select 1 from b where b.x = a.x) from a': 'select list',
    'update t set a = 1 from b where t.x = b.x or t.x is null and b.x is null': 'not part of an equijoin',
    'delete from t using b where t.x < b.x': 'not part of an equijoin',
    'select 1 from a left join b on a.y = b.y and (a.x = b.x or (a.x is null and b.x is null))': 'no equijoin',
    'delete from a where exists (select 1 from b where coalesce(a.x = b.x, a.x is null and b.x is null))':
      'no equijoin',
    'lock table t in access share mode': 'no statement',
    'do $$ begin end $$': /no statement|parser/,
    'copy t from stdin': 'no statement',
    "copy t from 's3://b/m' iam_role default format as parquet region 'eu-west-1'": 'parser',
    "unload ('select distinct on (a) ''x'' from t') to 's3://b/' iam_role default format as parquet": 'DISTINCT ON',
    'select from where': 'parser',
    [`select 1 as "${'é'.repeat(64)}"`]: '127 bytes',
  };
  for (const [sql, fault] of Object.entries(rejected)) expect(redshiftFaults(sql).join(), sql).toMatch(fault);
});

test("the check passes Redshift's own statements, whatever their strings and comments hold", () => {
  const passed = [
    `/* distinct on (a) */ select 'it\\'s a savepoint; lateral', "filter (where" from t -- returning`,
    'begin; lock "s"."t", u; commit',
    'create table "d"."s"."t" (a varchar(max) encode zstd not null, b numeric(38,6)) diststyle key distkey (a) sortkey auto',
    'create table t backup no diststyle all compound sortkey (a, b) as (select cast(a as varchar) as text from u)',
    'create view v as (select getdate() from s.t) with no schema binding',
    'create materialized view m backup yes diststyle even auto refresh yes as (select a from t)',
    'create temporary table t as (with recursive r (n) as (select 1 union all select n + 1 from r) select * from r)',
    `merge into a using staged as b on a.x = b.x ${MERGE}`,
    'delete from s.t using u as b where s.t.a = b.a and exists (select 1 from c where c.a = t.a)',
    'update t set a = b.a from (select u.a from u left join v on u.a = v.a) as b where t.a = b.a',
    'update t set a = 1 from b where coalesce(t.x, 0) = coalesce(b.x, 0) and (t.x is null) = (b.x is null)',
    "insert into t (a, b) values (1, 'x'), (2, 'y'), (null, 'z')",
    'select sum(a) over (order by b rows unbounded preceding), lag(a) over (order by b) from t qualify a = 1',
    'select current_schema(), now() from pg_catalog.pg_class',
    'alter table t alter column a type varchar(300)',
    "copy t (a, b) from 's3://b/m' iam_role 'arn' format as parquet manifest",
    "unload ('select ''x'' from t') to 's3://b/' iam_role default format as parquet partition by (a) cleanpath",
    'grant select on t to group readers',
    'drop materialized view if exists m cascade',
    "comment on column t.a is 'x'",
  ];
  for (const sql of passed) expect(redshiftFaults(sql), sql).toEqual([]);
});
