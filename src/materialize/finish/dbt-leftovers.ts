import { relationKey } from '../../sql/index.js';
import { type Build, policyOf } from '../build.js';

/** dbt builds a relation under the first of these, and moves the old one to the second. */
const SUFFIXES = ['__dbt_tmp', '__dbt_backup'];

/** Drops what an interrupted run of dbt has left beside a model, as dbt's next run would. Not what is still in use. */
export async function dropDbtLeftovers(build: Build): Promise<void> {
  const { node, session, scope } = build;
  if (!policyOf(build).mimicsDbt || node.resourceType !== 'model') return;
  for (const suffix of SUFFIXES) {
    const name = { ...node.relation, identifier: node.relation.identifier + suffix };
    if (!(await session.find(name))) continue;
    const isDeclared = [...scope.compiler.manifest.nodes.values()].some(
      (each) => 'relation' in each && relationKey(each.relation) === relationKey(name),
    );
    if (!isDeclared && !(await session.warehouse.driver.swapper?.hasViews(session.query, name)))
      await session.drop(name);
  }
}
