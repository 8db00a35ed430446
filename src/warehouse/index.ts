export { decimalSize, isNumberType, isTimeType, isZonedType, roundedBy } from './casts.js';
export { type Cell, type CellKind, type QueryResult, type TextRow, WarehouseError } from './connection.js';
export type { Design, Dialect, IndexSpec, PortableType, TableOptions } from './dialect.js';
export type { CatalogEntry, Driver, Grant, ReplaceObserver, Unload, Warehouse } from './driver.js';
export { configureWarehouse } from './drivers.js';
export type { Content, Imprints } from './imprints.js';
export { loadRows, type Staged } from './load-rows.js';
export { SessionPool } from './pool.js';
export {
  type Column,
  type ExistingRelation,
  findColumn,
  ownSchemaName,
  QUOTE_ALL,
  type Quoting,
  type RelationKind,
  type RelationName,
  relationKey,
  type SchemaName,
  schemaKey,
} from './relation.js';
export { RelationCache } from './relation-cache.js';
export { Session } from './session.js';
export { enclosed, joinSql, type MappedSql, type Sql, sliceSql, sql, textOf, writtenAt } from './sql.js';
export { codeStart, onlyReads, splitStatements, withoutTexts } from './statements.js';
export type { Targets } from './targets.js';
export { CHANGES_ROWS, targetsOf, type WriteGuard } from './targets.js';
export { isSameZone, undeclaredZone, zoneWarning } from './time-zone.js';
