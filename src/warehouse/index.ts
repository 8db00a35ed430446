export {
  type Cell,
  type CellKind,
  NO_RESULT,
  type QueryOptions,
  type QueryResult,
  type TextRow,
  WarehouseError,
} from './connection.js';
export type { Design, Dialect, IndexSpec, PortableType, TableOptions } from './dialect.js';
export type {
  Catalog,
  CatalogEntry,
  Driver,
  Grant,
  Query,
  SideTables,
  Swapper,
  SwapRules,
  Timeout,
  Unload,
  Warehouse,
} from './driver.js';
export { configureWarehouse } from './drivers.js';
export type { Content, Fingerprints } from './fingerprints.js';
export { LazyConnection } from './lazy-connection.js';
export { RelationCache } from './relation-cache.js';
export { roundedBy } from './rounding.js';
export { SessionConnection } from './session-connection.js';
export { markedName, markedStem, type PendingSwap, STAGED_MARK } from './staged-names.js';
export { WriteLocks } from './write-locks.js';
