import type { BuildNode } from '../compile/index.js';
import type { Flags } from '../project/index.js';
import { loadRows, type Session } from '../session/index.js';
import { enclosed, sql } from '../sql/index.js';
import { type DataTest, failingRows } from './data-test.js';

export function storesFailures({ resourceType, config }: BuildNode, flags: Flags): boolean {
  return resourceType === 'test' && (config.values.storeFailures ?? flags.storeFailures);
}

/** Keeps a test's failing rows under its own name, and publishes them at once. */
export async function storeFailures(test: DataTest): Promise<void> {
  const { session } = test.scope;
  const { relation, config } = test.node;
  const kind = config.values.storeFailuresAs === 'view' ? 'view' : 'table';
  await session.lock(relation);
  await session.publisher.atomically(async () => {
    await session.replaceWith(kind, relation, failingRows(test));
  });
}

/**
 * Keeps the failing rows of a state that is about to be discarded, by copying them to another session.
 * Always as a table: a view would show the published rows, which are not those that failed.
 */
export async function rescueFailures(test: DataTest, outside: Session): Promise<void> {
  const { session } = test.scope;
  const { dialect } = session;
  const { relation } = test.node;
  const rows = failingRows(test);
  const columns = await session.describe(rows);
  const texts = columns.map(({ name, type }) => dialect.asReadableText(dialect.identifier(name), type));
  const definitions = columns.map(({ name, type }) => `${dialect.identifier(name)} ${type}`);
  await outside.lock(relation);
  await outside.publisher.atomically(async () => {
    await outside.replace('table', relation, (target) =>
      outside.query(dialect.defineTable(target, definitions.join(', '))),
    );
    const batches = session.stream(sql`select ${texts.join(', ')} from ${enclosed(rows)} as failing`);
    await loadRows(outside, dialect.qualified(relation), columns, batches);
  });
}
