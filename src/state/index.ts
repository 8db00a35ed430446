export { ADJUSTMENT_TABLES, adjustmentTable, hasAdjustmentTables } from './adjustments.js';
export { recordBatch } from './batches.js';
export { appendRun, HISTORY_TABLES, type NodeRunRow, type RunRow, type TestRunRow } from './history.js';
export { readLoadZone, writeLoadZone } from './load-zones.js';
export {
  appendWrites,
  checkAppendable,
  forgetWrites,
  readStates,
  readWrites,
  SKIPPING_TABLES,
  type Write,
  writeStates,
} from './node-states.js';
export { renamed, selectRows } from './own-rows.js';
export {
  checkFormat,
  ownSchema,
  ownSchemaOf,
  ownSchemasOf,
  ownTable,
  ownTableOf,
  prepareOwnSchema,
} from './own-schema.js';
export { readHistory, recentRowCounts } from './read-history.js';
export type { RecordedNode, RecordedRun, RecordedTest } from './recorded-run.js';
export { readStar, type StarState, writeStar } from './stars.js';
