import { expect, test } from 'vitest';
import { exportPowerBi } from '../../../src/index.js';
import { library } from '../support/library.js';
import { nativeProject } from '../support/project.js';

test('the project file leads to a report over the model, which is then left to the user', async () => {
  const project = nativeProject({
    'models/fact_sales.sql': "{{ config(materialized='fact', grain='id') }} select 1 as id, 2 as amount",
  });
  await library(project).built();
  const exported = () => exportPowerBi({ projectDir: project.directory, env: {}, output: project.path('bi') });
  const json = (path: string) => JSON.parse(project.read(`bi/${path}`));
  expect((await exported()).files).toContain('shop.pbip');
  const report = json('shop.pbip').artifacts[0].report.path;
  const model = json(`${report}/definition.pbir`).datasetReference.byPath.path;
  expect(json(`${report}/${model}/definition.pbism`).version).toBe('4.0');
  const page = json(`${report}/definition/pages/pages.json`).activePageName;
  expect(json(`${report}/definition/pages/${page}/page.json`).name).toBe(page);

  project.write({ 'bi/shop.pbip': '"mine"', [`bi/${report}/definition/report.json`]: '"mine"' });
  project.remove(`bi/${report}/definition/pages`);
  const { files, removed } = await exported();
  expect([...files, ...removed].filter((path) => !path.startsWith('shop.SemanticModel/'))).toEqual([]);
  expect([json('shop.pbip'), json(`${report}/definition/report.json`)]).toEqual(['mine', 'mine']);
  expect(project.has(`bi/${report}/definition/pages`)).toBe(false);
});
