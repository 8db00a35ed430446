import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { dbtProject } from './support/project.js';

// The comments are those that dbt 1.11 sends.

const FILES = {
  'models/sent.sql': "{{ config(materialized='table') }} select current_query() as text",
  'macros/label.sql': `{% macro label(node) %}{{ return(node.name ~ ' as ' ~ node.config.materialized if node else 'no node') }}{% endmacro %}
    {% macro ask() %}{{ print(run_query('select current_query()')[0][0]) }}{% endmacro %}`,
};

async function sentWith(setting: string) {
  const project = dbtProject(FILES, setting);
  await library(project).built();
  return (await project.rows('sent'))[0][0];
}

test("a node's statements carry the project's comment, before or after them", async () => {
  expect(await sentWith('query-comment: "{{ label(node) }}"')).toMatch(/^\/\* sent as table \*\/\n/);
  expect(await sentWith('query-comment: {comment: "{{ return(connection_name) }}", append: true}')).toMatch(
    /\n\/\* model.shop.sent \*\/$/,
  );
  expect(await sentWith('query-comment: {append: true}')).toContain(
    '"target_name": "dev", "node_id": "model.shop.sent"',
  );
  expect(await sentWith('query-comment:')).not.toContain('/*');
});

test('an operation has a comment, and no node', async () => {
  const project = dbtProject(FILES, 'query-comment: "{{ label(node) }}, {{ connection_name }}"');
  expect((await project.ok('run-operation ask --quiet')).stdout).toBe(
    '/* no node, macro_ask */\nselect current_query()\n',
  );
});

test("an error keeps its line, and a comment's text cannot become SQL", async () => {
  const project = dbtProject(
    { 'models/bad.sql': 'select 1 as a,\nnope,\n3 as c' },
    `query-comment: "{{ var('note') }}"`,
  );
  const { run } = library(project);
  expect((await run({ vars: { note: 'one\ntwo' } })).errors.bad).toContain('models/bad.sql:2');
  await expect(run({ vars: { note: '*/ select 1; /*' } })).rejects.toThrow('a query comment cannot hold');
});
