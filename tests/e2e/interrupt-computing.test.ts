import { describe, expect, onTestFinished, test } from 'vitest';
import { compile, retry } from '../../src/index.js';
import { library } from './support/library.js';
import { dbtProject } from './support/project.js';

const LOOP = '{% for a in range(100000) %}{% for b in range(100000) %}{% endfor %}{% endfor %}';
const RECURSION = '{% macro split(n) %}{% if n %}{{ split(n - 1) }}{{ split(n - 1) }}{% endif %}{% endmacro %}';

async function signalled(project, args: string, signal: NodeJS.Signals) {
  const { child, printed, ended } = project.start(args);
  onTestFinished(() => child.kill('SIGKILL'));
  await expect.poll(() => printed.output, { timeout: 60_000 }).toContain('stalling');
  child.kill(signal);
  const { code, stderr } = await ended;
  return { ending: code ?? child.signalCode, stderr };
}

describe.skipIf(process.platform === 'win32')('an endless template', () => {
  test.each([
    ['parse', 'SIGINT', 130],
    ['debug', 'SIGINT', 130],
    ['build', 'SIGTERM', 'SIGTERM'],
  ] as const)('is broken off while %s parses, by %s', async (command, signal, ending) => {
    const project = dbtProject({ 'models/a.sql': `{{ print('stalling') }}${LOOP} select 1` });
    expect(await signalled(project, command, signal)).toEqual({ ending, stderr: '' });
  });

  test('is cancelled while it runs, and what was built is recorded', async () => {
    const project = dbtProject({
      'models/a.sql': 'select 1 as id',
      'models/b.sql': `{% if execute %}{{ print('stalling') }}${LOOP}{% endif %} select * from {{ ref('a') }}`,
    });
    expect((await signalled(project, 'run', 'SIGTERM')).ending).toBe(130);
    expect(project.statuses()).toEqual({ a: 'success', b: 'skipped' });
  });
});

test("the library's signal ends an endless recursion, in a model and in a hook", async () => {
  const endless = "{{ print('stalling') ~ split(100) if execute }}";
  const stopping = () => {
    const controller = new AbortController();
    const onEvent = ({ type }) => type === 'log' && setImmediate(() => controller.abort());
    return { onEvent, signal: controller.signal };
  };
  const files = { 'macros/split.sql': RECURSION, 'models/a.sql': `${endless} select 1` };
  await expect(compile({ projectDir: dbtProject(files).directory, env: {}, ...stopping() })).rejects.toThrow(/abort/);
  const hooked = dbtProject(files, `on-run-start: "${endless}"`);
  expect((await library(hooked).run(stopping())).statuses.a).toBe('skipped');
});

test('a range that is interrupted while it is parsed for a date is taken up at that date', async () => {
  const project = dbtProject({
    'models/days.sql': `{{ config(materialized='incremental', incremental_strategy='append') }}
      {{ print(data_date) if not execute }} select '{{ data_date }}' as day`,
  });
  const controller = new AbortController();
  const onEvent = (event) => event.message === '2025-01-02' && controller.abort();
  const { datesNotRun } = await library(project).run({
    start: '2025-01-01',
    end: '2025-01-03',
    onEvent,
    signal: controller.signal,
  });
  expect(datesNotRun).toEqual(['2025-01-02', '2025-01-03']);
  await retry({ projectDir: project.directory, env: {} });
  expect(await project.rows('days')).toEqual([['2025-01-01'], ['2025-01-02'], ['2025-01-03']]);
});
