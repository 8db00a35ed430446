import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { startHub } from './support/packages.js';
import { nativeProject } from './support/project.js';

/** Clears the screen in two spellings, goes back over the line, and turns it around. */
const CELL = 'a\x1b[2J\x9b2J\x7f\b\u202e\u2066\u200fz';
const SQL = [...CELL].map((character) => `chr(${character.charCodeAt(0)})`).join(' || ');
const RAW = /[^\P{Cc}\n\t]|\p{Bidi_Control}/u;

test('show prints a cell with its control characters spelt out, and as JSON that means the same', async () => {
  const project = nativeProject();
  const args = ['show', '--inline', `select ${SQL} as cell`];
  const [table, json] = [await project.ok(args), await project.ok([...args, '--output', 'json', '--quiet'])];
  expect(table.stdout).toContain(String.raw`a\x1b[2J\x9b2J\x7f\x08\u202e\u2066\u200fz`);
  expect(json.output).not.toMatch(RAW);
  expect(JSON.parse(json.stdout).show).toEqual([{ cell: CELL }]);
});

test.each(['text', 'json'])('no report of a run holds them raw, with a log in %s', async (format) => {
  const service = await startHub();
  const alerts: string[] = [];
  service.routes.set('/hook', async (asked, answer) => answer.end(String(alerts.push(await text(asked)))));
  const project = nativeProject({
    'project.yml': `name: shop\nalerts: [{webhook: '${service.url}/hook'}]`,
    'seeds/typed.csv': `n\n${CELL}\n`,
    'seeds/odd.csv': `n\n1\n2\n3\n${CELL}\n`,
    'seeds/seeds.yml': 'seeds: [{name: typed, config: {column_types: {n: integer}}}]',
    'models/cast.sql': `{{ config(materialized='table') }} select cast(${SQL} as integer) as n`,
    'models/logs.sql': `{% if execute %}{% set rows = run_query("select ${SQL} as cell") %}
      {{ log(rows[0][0], info=true) }}{% do rows.print_table() %}{% endif %} select 1 as n`,
    'tests/failing.sql': `select ${SQL} as cell`,
  });
  const env = { ...service.env, GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: project.path('summary.md') };
  const { output } = await project.cli(`build --junit junit.xml --log-format ${format}`, env);
  const messages = JSON.parse(alerts[0]).alerts.map(({ message }) => message);
  for (const report of [output, project.read('summary.md'), project.read('junit.xml'), messages.join()]) {
    expect(report).toContain('u202e');
    expect(report).not.toMatch(RAW);
  }
});
