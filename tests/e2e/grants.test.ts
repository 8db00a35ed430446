import { describe, expect, test } from 'vitest';
import { library } from './support/library.js';
import { postgres, redshift } from './support/warehouses.js';

const GRANTS = "grants={'select': var('readers', [])}";
const model = (kind: string, config = GRANTS) => `{{ config(materialized='${kind}', ${config}) }} select 1 as id`;
const FILES = {
  table: { 'models/a.sql': model('table') },
  view: { 'models/a.sql': model('view') },
  incremental: { 'models/a.sql': model('incremental') },
  materialized_view: { 'models/a.sql': model('materialized_view') },
  seed: {
    'seeds/a.csv': 'id\n1\n',
    'seeds/a.yml': `seeds: [{name: a, config: {grants: {select: ["{{ var('readers')[0] }}"]}}}]`,
  },
  snapshot: {
    'snapshots/a.sql': `{% snapshot a %} {{ config(strategy='check', check_cols='all', unique_key='id', ${GRANTS}) }}
      select 1 as id {% endsnapshot %}`,
  },
};

/** The labels of those who may select from `a`. */
async function readers(project) {
  const rows = await project.query(`select split_part(pg_get_userbyid(grantee), '_', 1)
    from pg_catalog.pg_class, aclexplode(relacl)
    where oid = 'a'::regclass and grantee <> relowner and privilege_type = 'SELECT' order by 1`);
  return rows.join(', ');
}

describe('on postgres', () => {
  // As dbt 1.11 leaves them: after the first build, after one that names bob for ann, and after a full refresh.
  test.each([
    ['table', 'bob, default'],
    ['view', 'bob, default'],
    ['incremental', 'bob'],
    ['seed', 'bob'],
    ['snapshot', 'bob'],
    ['materialized_view', 'ann, bob, default, manual'],
  ])('a %s loses only what dbt would take from it', async (kind, second) => {
    const project = postgres.dbt(FILES[kind]);
    const [ann, bob, byDefault, manual] = ['ann', 'bob', 'default', 'manual'].map((each) => project.newRole(each));
    await project.query(`alter default privileges in schema main grant select on tables to ${byDefault}`);
    const { built } = library(project);
    await built({ vars: { readers: [ann] } });
    expect(await readers(project)).toBe('ann, default');
    await project.query(`grant select on a to ${manual}`);
    const { warnings } = await built({ vars: { readers: [bob] } });
    expect(await readers(project)).toBe(second);
    expect(warnings.join().includes(ann)).toBe(kind === 'materialized_view');
    await built({ vars: { readers: [bob] }, fullRefresh: true });
    expect(await readers(project)).toBe(kind === 'snapshot' ? 'bob' : 'bob, default');
  });

  test("a project's own get_grant_sql is used, and a table that is rebuilt still loses its old readers", async () => {
    const project = postgres.dbt({
      ...FILES.table,
      'macros/own.sql': `{% macro postgres__get_grant_sql(relation, privilege, grantees) %}
        grant {{ privilege }} on {{ relation }} to {{ grantees[0] }}_{{ target.dbname }} {% endmacro %}`,
    });
    for (const name of ['ann', 'bob']) {
      project.newRole(name);
      await library(project).built({ vars: { readers: [name] } });
      expect(await readers(project)).toBe(name);
    }
  });
});

describe('on redshift', () => {
  /** Gives `a` readers that no config names. */
  async function grantByHand(project, ...labels: string[]) {
    for (const label of labels) {
      const name = project.newRole(label);
      await project.query(`grant select on a to ${name.replace(/^(group |role |)(.*)/, '$1"$2"')}`);
    }
  }

  test.each([
    ['incremental', '', 'group g, role r', false],
    ['incremental', 'flags: {redshift_grants_extended: true}', '', false],
    ['table', '', 'group g, role r', true],
    ['table', 'flags: {redshift_grants_extended: false}', 'group g, role r', false],
    ['table', 'flags: {redshift_grants_extended: true}', '', false],
  ])("a dbt project's %s, with %j, leaves %j", async (kind, flags, left, isReported) => {
    const project = redshift.dbt(FILES[kind], flags);
    await library(project).built();
    await grantByHand(project, 'ann', 'group g', 'role r');
    const { warnings } = await library(project).built({ warnError: true });
    expect(await readers(project)).toBe(left);
    expect(warnings.join().includes('redshift_grants_extended')).toBe(isReported);
  });

  test('a load sends no grant that the table has already', async () => {
    const project = redshift.dbt(FILES.incremental);
    const vars = { readers: [project.newUser('ann').user] };
    for (const _ of ['first', 'second']) await library(project).built({ vars });
    expect(project.sent.filter((each) => /^(grant|revoke) /.test(each))).toHaveLength(1);
  });

  test('no statement names a reserved role, and a table that leaves its datashare is warned of', async () => {
    const project = redshift.native({
      'models/a.sql': model(`' ~ var('kind') ~ '`),
      'models/b.sql': `{% do apply_grants(ref('a'), {'select': []}) if execute %} select * from {{ ref('a') }}`,
    });
    const build = (kind: string) => library(project).built({ vars: { kind } });
    await build('incremental');
    await grantByHand(project, 'role ds:partners', 'role sys:monitor');
    expect((await build('incremental')).warnings).toEqual([]);
    expect((await build('table')).warnings).toEqual([expect.stringContaining("was in the datashare 'partners_")]);
    expect(project.sent.filter((each) => /^\s*(grant|revoke)\b.*(ds|sys):/s.test(each))).toEqual([]);
  });

  test('a user who cannot see the grants to every role is told so once, when a relation is rebuilt', async () => {
    const project = redshift.native({ 'models/a.sql': model('table', ''), 'models/b.sql': model('view', '') });
    const login = project.newUser('builder');
    await project.query(`grant all on schema main to ${login.user};
      grant create on database ${project.database} to ${login.user}`);
    const { built } = library(project.retarget(login));
    expect((await built()).warnings).toEqual([]);
    expect((await built({ warnError: true })).warnings).toEqual([
      expect.stringContaining('syslog access unrestricted'),
    ]);
    await grantByHand(project, 'role r');
    await project.query(`grant pg_monitor to ${login.user}`);
    expect((await built()).warnings).toEqual([]);
    expect(await readers(project)).toBe('role r');
  });
});
