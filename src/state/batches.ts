import type { Session } from '../session/index.js';
import type { SchemaName } from '../sql/index.js';
import { ownTable } from './own-schema.js';

/** What a `batch_id` in a model's rows stands for. */
export interface Batch {
  readonly id: string;
  /** Its unique id. */
  readonly node: string;
  readonly dataDate: string;
  /** In UTC, as SQL writes a timestamp. */
  readonly loadedAt: string;
}

/** Call while the rows are staged, so that the two always agree. */
export async function recordBatch(session: Session, schema: SchemaName, batch: Batch): Promise<void> {
  const { dialect } = session;
  const values = [batch.id, batch.node, batch.dataDate, batch.loadedAt].map((text) => dialect.literal(text));
  await session.query(`insert into ${dialect.qualified(ownTable(schema, 'batches'))} values (${values.join(', ')})`);
}
