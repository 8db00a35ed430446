import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { dbtProject } from './support/project.js';

test("a project's own materialization runs the models of the languages that it declares, as in dbt", async () => {
  const own = (name: string, options = '') => `{% materialization ${name}, default${options} %}
    {% call statement('main') %} create table {{ this }} as select {{ 'def model' in compiled_code }} as is_python {% endcall %}
    {{ adapter.commit() }}{{ return({'relations': [this]}) }}{% endmaterialization %}`;
  const python = (name: string) =>
    `def model(dbt, session):\n    dbt.config(materialized='${name}')\n    return None\n`;
  const project = dbtProject({
    'macros/own.sql': own('plain') + own('snake', ", supported_languages=['python']"),
    'models/fits.py': python('snake'),
    'models/not_sql.py': python('plain'),
    'models/not_python.sql': "{{ config(materialized='snake') }} select 1",
  });
  const { statuses, errors } = await library(project).run();
  expect(statuses).toEqual({ fits: 'success', not_sql: 'error', not_python: 'error' });
  expect(errors.not_python).toContain("'snake' only supports languages python");
  expect(await project.rows('fits')).toEqual([[true]]);
});
