import type { BuildNode, Macro, Manifest } from '../compile/index.js';
import { didYouMean, MASK, StarloomError } from '../errors/index.js';
import type { Build, Materialization, Written } from './build.js';
import { hasAuditColumns } from './columns/audit-columns.js';
import { external } from './external/external.js';
import { dropDbtLeftovers } from './finish/dbt-leftovers.js';
import { finishRelation } from './finish/finish.js';
import { Access } from './finish/grants.js';
import { snapshot } from './history/snapshot.js';
import { runHooks } from './hooks.js';
import { incremental } from './incremental/incremental.js';
import { strategyOf } from './incremental/strategies.js';
import { keepsOldConfiguration } from './relation/configuration-change.js';
import { materializedView, runHeader, table, view } from './relation/replace.js';
import { seed } from './seed.js';
import { sqlFunction } from './sql-function.js';
import { starPart } from './star/star.js';
import { warnOfLocalTimes } from './time-zone/undeclared.js';

export const MATERIALIZATIONS: ReadonlyMap<string, Materialization> = new Map([
  ['view', view],
  ['table', table],
  ['incremental', incremental],
  ['materialized_view', materializedView],
  ['external', external],
  ['function', sqlFunction],
  ['seed', seed],
  ['snapshot', snapshot],
]);

/** The project's own macro, or else Starloom's function. Throws when the node's configs cannot be built. */
export function materializationOf(node: BuildNode, { macros }: Manifest): Macro | Materialization {
  if ([node.relation.schema, node.relation.identifier].some((each) => each?.includes(MASK))) {
    throw new StarloomError({
      message: `the schema or alias of '${node.name}' is made from a secret of the target, which templates see as ${MASK}`,
      place: node.place,
      hint: 'take that value from a variable whose name does not start with DBT_ENV_SECRET_',
    });
  }
  if (node.star) return starPart;
  const name = node.config.values.materialized ?? 'view';
  const builtIn = MATERIALIZATIONS.get(name);
  const own = macros.materialization(name, builtIn !== undefined);
  if (own) return own;
  const isOfAnotherKind = (['seed', 'snapshot', 'function'].includes(name) ? name : 'model') !== node.resourceType;
  if (builtIn && isOfAnotherKind) {
    throw node.config.error('materialized', `a ${node.resourceType} cannot be materialized as '${name}'`);
  }
  if (builtIn === incremental) strategyOf(node, { macros });
  if (builtIn) return builtIn;
  const ownNames = macros.all().flatMap((macro) => /^materialization_(.+)_[^_]+$/.exec(macro.name)?.[1] ?? []);
  const names = [
    'view',
    'table',
    'incremental',
    'materialized_view',
    'external',
    'ephemeral',
    'auto',
    'dimension',
    'fact',
    'bridge',
    ...ownNames,
  ];
  const hint = didYouMean(name, names) ?? `a model can be: ${names.join(', ')}`;
  throw node.config.error('materialized', `the materialization '${name}' is not supported`, hint);
}

/** Whether writing it also writes to Starloom's own tables. */
export function keepsState(node: BuildNode): boolean {
  return hasAuditColumns(node) || (node.star !== undefined && 'key' in node.star && node.star.key !== undefined);
}

/** All that a built-in materialization does inside the node's stage. */
export async function write(build: Build, materialization: Materialization): Promise<Written> {
  if (await keepsOldConfiguration(build)) return {};
  await runHooks(build, 'pre-hook', true);
  await build.session.publisher.resume();
  await runHeader(build);
  const access = await Access.of(build);
  build.session.replaceObserver = access;
  const written = await materialization(build).finally(() => {
    build.session.replaceObserver = undefined;
  });
  await warnOfLocalTimes(build);
  await finishRelation(build, written, access);
  await dropDbtLeftovers(build);
  await build.session.publisher.swapIn();
  await runHooks(build, 'post-hook', true);
  await access.reportLostShares();
  return written;
}
