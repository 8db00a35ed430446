import { Relation, type RunScope, type SourceNode } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import { parseMoment } from '../project/index.js';
import { enclosed, type Sql, sql, writtenAt } from '../sql/index.js';
import { Dict, toRepr, toStr, type Value } from '../template/index.js';
import type { Cell } from '../warehouse/index.js';
import { storedRows } from './stored-rows.js';

const SECONDS: ReadonlyMap<unknown, number> = new Map([
  ['minute', 60],
  ['hour', 3600],
  ['day', 86_400],
]);

export interface Freshness {
  readonly status: 'pass' | 'warn' | 'fail';
  /** Undefined when the source has no rows. */
  readonly loadedAt: Date | undefined;
  readonly checkedAt: Date;
  readonly message: string;
}

/** A freshness limit in seconds, with its wording. */
function threshold({ config }: SourceNode, key: string): { seconds: number; text: string } | undefined {
  const given = config.values.freshness.get(key) ?? null;
  const [count = null, period = null] =
    given instanceof Dict ? [given.get('count'), given.get('period')] : [given, given];
  if (count === null || period === null) return undefined;
  const seconds = Number(toStr(count)) * (SECONDS.get(period) ?? Number.NaN);
  if (Number.isNaN(seconds)) {
    throw config.error('freshness', `'${key}' is {count: NUMBER, period: minute, hour or day}, not ${toRepr(given)}`);
  }
  return { seconds, text: `${toStr(count)} ${toStr(period)}${count === 1 ? '' : 's'}` };
}

export function hasFreshness(source: SourceNode): boolean {
  return ['warn_after', 'error_after'].some((key) => threshold(source, key));
}

export async function checkFreshness(source: SourceNode, scope: RunScope): Promise<Freshness> {
  const [newest = null, now = null] = await newestAndNow(source, scope);
  const checkedAt = toDate(now);
  const loadedAt = newest === null ? undefined : toDate(newest);
  const age = loadedAt ? (checkedAt.getTime() - loadedAt.getTime()) / 1000 : Infinity;
  const state = loadedAt ? `last loaded at ${loadedAt.toISOString()}` : 'it has no rows';
  for (const [key, status] of [
    ['error_after', 'fail'],
    ['warn_after', 'warn'],
  ] as const) {
    const limit = threshold(source, key);
    if (limit && age > limit.seconds)
      return { status, loadedAt, checkedAt, message: `${state}, and ${key} is ${limit.text}` };
  }
  return { status: 'pass', loadedAt, checkedAt, message: state };
}

/** The source's relation, and a select of when it was last loaded, if it says how to tell. */
export async function newestLoad(
  source: SourceNode,
  scope: RunScope,
  filter: Value,
): Promise<{ relation: Relation; newest: Sql | undefined }> {
  const { config } = source;
  const [field, query] = [config.values.loadedAtField, config.values.loadedAtQuery];
  const relation = Relation.expect(
    await scope.source({ source: source.sourceName, table: source.name, place: undefined }),
    'source',
  );
  scope.define('this', relation);
  const place = config.placeOf(query ? 'loaded_at_query' : 'loaded_at_field');
  const where = filter === null ? '' : writtenAt(` where ${toStr(filter)}`, config.placeOf('freshness'));
  const newest = query
    ? writtenAt(await scope.renderText(query, place), place)
    : field && sql`select max(${writtenAt(field, place)}) from ${relation.render()}${where}`;
  return { relation, newest };
}

async function newestAndNow(source: SourceNode, scope: RunScope): Promise<readonly Cell[]> {
  const { config } = source;
  const field = config.values.loadedAtField;
  const filter = config.values.freshness.get('filter') ?? null;
  const { relation, newest } = await newestLoad(source, scope, filter);
  if (field && scope.overrides('collect_freshness')) {
    return storedRows(await scope.callMacro('collect_freshness', relation, field, filter))[0] ?? [];
  }
  const now = toStr(await scope.callMacro('current_timestamp'));
  if (!newest) throw config.error('freshness', "freshness needs a 'loaded_at_field' or a 'loaded_at_query'");
  return (await scope.session.query(sql`select ${enclosed(newest)}, ${now}`)).rows[0] ?? [];
}

function toDate(cell: Cell): Date {
  const moment = parseMoment(String(cell));
  if (moment) return moment;
  throw new StarloomError({
    message: `the time of the last load is '${cell}', which is no timestamp`,
    hint: 'cast it',
  });
}
