export { type Change, changeOf, type Reach } from './changes.js';
export { cutName, withNameLimit } from './column-names.js';
export { codeStart, codeTokens, folded, keywordOf, type Syntax, type Token, unquoted, withoutTexts } from './lexer.js';
export {
  commented,
  enclosed,
  joinSql,
  locate,
  type MappedSql,
  type QueryComment,
  type Sql,
  sliceSql,
  sql,
  textOf,
  writtenAt,
} from './mapped-sql.js';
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
} from './names.js';
export { redirect } from './rewrite.js';
export {
  isSetting,
  mayChangeConnection,
  onlyReads,
  splitStatements,
  type TransactionControl,
  transactionControl,
} from './statements.js';
export { CHANGES_ROWS, type Targets, targetsOf } from './targets.js';
export { canonicalZone, isSameZone, isUtc } from './time-zones.js';
export {
  decimalSize,
  isNumberType,
  isOfFamily,
  isSinglePrecision,
  isTimeType,
  isZonedType,
  parseType,
  type TypeFamily,
} from './types.js';
