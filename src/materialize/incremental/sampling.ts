import { sql } from '../../sql/index.js';
import { type IncrementalLoad, warn } from '../build.js';
import { Keys } from '../keys.js';
import { hasRow, rowHash } from '../rows.js';
import { batchOfRow } from './batch-spans.js';
import type { Strategy } from './load.js';

/**
 * The strategy under `--sample`, whose batch may hold only a part of a partition. It removes no stored row: a partition
 * or a repeated key is replaced only if the batch has all of its stored rows, and a window is only added to.
 */
export function withoutRemovals(strategy: Strategy): Strategy {
  // A merge changes rows one for one.
  if (strategy.write) return strategy;
  return {
    ...strategy,
    async replaces(load) {
      const { build, batch } = load;
      const byBatch = build.scope.batch && { keys: new Keys(build, [batchOfRow(load)], 'event_time'), size: 'many' };
      const groups = strategy.groups?.(load) ?? byBatch;
      if (!groups || groups.keys.isEmpty) return undefined;
      await dropPartialGroups(load, groups.keys, groups.size === 'many');
      return groups.keys.within(batch);
    },
  };
}

/** Takes the groups out of the batch that would lose a row by it. One row may replace another under a `unique_key`. */
async function dropPartialGroups(load: IncrementalLoad, keys: Keys, isPartition: boolean): Promise<void> {
  const { build, table, batch, columns } = load;
  const hash = rowHash(build.dialect, columns);
  const partial = sql`
    select ${keys.aliases()} from (
      select ${keys.aliases()}, sum(is_stored) as stored, sum(1 - is_stored) as given from (
        select ${keys.selected}, ${hash} as starloom_hash, 1 as is_stored from ${table} where ${await keys.within(batch)}
        union all select ${keys.selected}, ${hash}, 0 from ${batch}
      ) as sides group by ${keys.aliases()}, starloom_hash
    ) as counted group by ${keys.aliases()}
    having max(stored - given) > 0${isPartition ? '' : ' and sum(stored) > 1'}`;
  await build.session.withScratch(partial, async (groups) => {
    if (!(await hasRow(build, groups))) return;
    const join = await keys.joinWith(batch);
    await build.session.query(
      sql`delete from ${batch} where exists (select 1 from ${groups} as partial_group where ${join.matchRow('partial_group')})`,
    );
    warn(build, 'SampleNotLoaded', {
      message: `a part of the sample is not loaded into '${build.node.name}', since it would replace stored rows that it lacks`,
      hint: 'to build the table from the sample alone, add --full-refresh',
    });
  });
}
