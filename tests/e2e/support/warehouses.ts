import { describe } from 'vitest';
import { ignoreCase } from './no-transactions/ignore-case.js';
import { NoTransactionsProject } from './no-transactions/project.js';
import { PostgresProject } from './postgres.js';
import { dbtProject, type Files, nativeProject, type TestProject } from './project.js';
import { RedshiftProject } from './redshift.js';

/** Makes projects named `shop`, each on an empty warehouse whose target schema is `main`. */
export interface TestWarehouse {
  readonly name: 'duckdb' | 'postgres' | 'redshift';
  /** Whether it stages changes in side tables, since it has no transactions. */
  readonly usesSideTables?: boolean;
  native(files?: Files): TestProject;
  /** `settings` are further lines of the project file. */
  dbt(files?: Files, settings?: string): TestProject;
}

export const duckdb = { name: 'duckdb', native: nativeProject, dbt: dbtProject } satisfies TestWarehouse;

function projectsOf<Project extends TestProject>(Made: new (files: Files) => Project) {
  return {
    native: (files: Files = {}) => new Made({ 'project.yml': 'name: shop\n', ...files }),
    dbt: (files: Files = {}, settings = '') =>
      new Made({ 'dbt_project.yml': `name: shop\nprofile: shop\n${settings}`, ...files }),
  };
}

export const postgres = { name: 'postgres', ...projectsOf(PostgresProject) } satisfies TestWarehouse;

export const redshift = { name: 'redshift', ...projectsOf(RedshiftProject) } satisfies TestWarehouse;

export const withoutTransactions = {
  name: 'duckdb',
  usesSideTables: true,
  ...projectsOf(NoTransactionsProject),
} satisfies TestWarehouse;

type Suite = (warehouse: TestWarehouse) => void;

/** One suite of behaviours, run on every warehouse. The one without transactions is slow, so it must be asked for. */
export function describeEachWarehouse(suite: Suite) {
  describeOnAll(suite, Boolean(process.env.STARLOOM_TEST_ALL));
}

/** For a suite about publishing, which always runs without transactions too. */
export function describeEachWayToPublish(suite: Suite) {
  describeOnAll(suite, true);
}

function describeOnAll(suite: Suite, isAlsoWithoutTransactions: boolean) {
  for (const warehouse of [duckdb, postgres, redshift]) describe(`on ${warehouse.name}`, () => suite(warehouse));
  if (!isAlsoWithoutTransactions) return;
  describe('without transactions', () => {
    ignoreCase();
    suite(withoutTransactions);
  });
}
