import { commentQueries, isBuildNode, makesRelation, type Node } from '../compile/index.js';
import { keepsState } from '../materialize/index.js';
import { storesFailures } from '../quality/index.js';
import { type SchemaName, schemaKey } from '../sql/index.js';
import { checkFormat, ownSchema, ownSchemaOf, prepareOwnSchema } from '../state/index.js';
import type { RunContext } from './context.js';
import { withRetries } from './retries.js';

function distinct(names: readonly SchemaName[]): Map<string, SchemaName> {
  return new Map(names.map((name) => [schemaKey(name), name]));
}

/** Makes the schemas that the nodes need. Beforehand, because two transactions that create one schema would conflict. */
export function prepareWarehouse(context: RunContext, nodes: readonly Node[]): Promise<void> {
  const { warehouse, project } = context.manifest;
  const built = nodes.filter(isBuildNode);
  const writes = (node: Node): boolean => makesRelation(node) || node.resourceType === 'function';
  const wanted = distinct(
    built.flatMap((node) =>
      writes(node) || storesFailures(node, project.basis.invocation.flags) ? node.relation : [],
    ),
  );
  const own = distinct(built.filter(keepsState).map(({ relation }) => ownSchemaOf({ warehouse }, relation)));
  return context.pool.use(async (session) => {
    // As in dbt, a `query-comment` that cannot be used stops the command, and does not fail each node in turn.
    if (project.root.file.policy.mimicsDbt) await commentQueries(context.compiler, session, 'master');
    session.setComment(undefined);
    // Outside the replay, so that a warehouse which cannot be reached is reported at once.
    const existing = await session.schemas();
    await checkFormat(session, ownSchema(warehouse), existing);
    if (existing.some((each) => schemaKey(each) === schemaKey(ownSchema(warehouse))))
      await context.writes?.open(session);
    for (const each of existing) wanted.delete(schemaKey(each));
    await withRetries(context, session, async () => {
      for (const name of wanted.values()) await session.createSchema(name);
      for (const name of own.values()) await prepareOwnSchema(session, name);
    });
  });
}

/** Drops the old relations that were kept for views which have been rebuilt since. */
export async function sweepWarehouse({ pool, manifest }: RunContext): Promise<void> {
  if (!manifest.warehouse.driver.swapper) return;
  // What cannot be dropped now is dropped by the next run.
  const stale = await pool.use((session) => session.publisher.sweep()).catch(() => []);
  if (!stale.length) return;
  const message = `these views still show the rows from before their input was rebuilt: ${stale.join(', ')}`;
  manifest.project.basis.invocation.log('info', `Warning: ${message}. Build them to bring them up to date.`);
}
