export { type CacheStore, fileStore, memoryStore } from './cache/cache-store.js';
export type { CacheOptions } from './cache/parse-cache.js';
export type { PassOptions } from './compiler.js';
export { type Compiled, Compiler } from './compiler.js';
export type { Config } from './config/config.js';
export { ColumnValue } from './context/column.js';
export { Response, storedResult, tableOf } from './context/query-result.js';
export { Relation } from './context/relation.js';
export type { Figure } from './context/scope-access.js';
export { cteText, withCtes } from './ctes.js';
export { hasDatedRules, usesDataDate } from './data-date.js';
export { checksumOf } from './dbt-shape/checksum.js';
export { resultStatus } from './dbt-shape/enums.js';
export { sectionOf } from './dbt-shape/graph-value.js';
export { modelValue, nodeObject } from './dbt-shape/model-value.js';
export { groupShape, nodeShape, type Shape } from './dbt-shape/node-shape.js';
export { type EventSpan, spanCondition, type TimeRange } from './event-time.js';
export { externalLocation } from './external-location.js';
export { type FileSource, fileSourcesOf, isExpression, isFileSource, isLanded } from './file-source.js';
export { atUsersLine } from './macros/built-in.js';
export type { Macro } from './macros/macro.js';
export { BUILT_IN_PACKAGE } from './macros/macro.js';
export { macrosNamedIn } from './macros/static-calls.js';
export type { Manifest } from './manifest.js';
export type { ColumnSpec, Constraint, FileColumnSpec, SourceFiles } from './nodes.js';
export {
  type BuildNode,
  type DeclaredNode,
  type Fixture,
  groupOf,
  isBuildNode,
  isEphemeral,
  isFullRefresh,
  isIncremental,
  isReferable,
  keepsRows,
  makesRelation,
  type Node,
  type SourceNode,
  type UnitTest,
} from './nodes.js';
export { inlineNode } from './parse/inline.js';
export { commentQueries } from './query-comment.js';
export { reachableNames } from './reachable.js';
export { readManifest } from './read-manifest.js';
export { renderOffline } from './render-offline.js';
export type { ResourceType } from './resource-type.js';
export * from './rules/index.js';
export { RunScope } from './run-scope.js';
export { setApart, staysWithNode } from './set-apart.js';
export { compiledPath, runPath } from './sql-paths.js';
export type {
  Aggregate,
  Bridge,
  Dimension,
  Fact,
  HistoryColumns,
  Lookup,
  Named,
  StarPart,
  SurrogateKey,
} from './star/declarations.js';
export { unknownKey } from './star/declarations.js';
export { knownMembers } from './star/implied-tests.js';
export { nodeCall, verbatim } from './star/template-text.js';
export { flagLiteral, type Validity, validityOf } from './star/validity.js';
export { wholeLoadOf } from './whole-load.js';
