import type { RelationName } from '../../sql/index.js';
import type { Query, ViewConfigs } from '../driver.js';
import { idOf } from './catalog.js';
import { dialect } from './dialect.js';
import { tentatively } from './rebind.js';

const TRIAL: RelationName = { database: null, schema: 'pg_temp', identifier: 'starloom_indexed' };

/** Each index as a text that is equal for equal ones. As in dbt, the order of its columns does not count. */
async function indexesOn(query: Query, name: RelationName): Promise<{ key: string; hasColumn: boolean }[]> {
  const { rows } = await query(`
    select concat_ws(' ', indisunique, relam, (
      select string_agg(pg_get_indexdef(indexrelid, n, true), ',' order by pg_get_indexdef(indexrelid, n, true))
      from generate_series(1, indnatts) as n
    )), 0 < any(indkey)
    from pg_index join pg_class as c on c.oid = indexrelid where indrelid = ${idOf(name)}`);
  return rows.map(([key, hasColumn]) => ({ key: String(key), hasColumn: hasColumn === true }));
}

/** The wanted indexes are made on an empty table, so that the server spells their expressions as it does the stored ones. */
export async function changedConfigs(query: Query, name: RelationName, { indexes }: ViewConfigs): Promise<string[]> {
  await query(`create temporary table ${TRIAL.identifier} (like ${dialect.qualified(name)})`);
  // One that the server refuses, such as one on a new column, is not among the stored ones.
  const refusal = await tentatively(
    query,
    indexes.map((each) => dialect.createIndex(TRIAL, each)),
  );
  const [wanted, stored] = [await indexesOn(query, TRIAL), await indexesOn(query, name)];
  await query(`drop table ${dialect.qualified(TRIAL)}`);
  const lacking = wanted.some(({ key }) => !stored.some((each) => each.key === key));
  // dbt does not see an index of expressions alone, so a hook may add one.
  const spare = stored.some(({ key, hasColumn }) => hasColumn && !wanted.some((each) => each.key === key));
  return refusal || lacking || spare ? ['indexes'] : [];
}
