export { onChange } from './changes.js';
export type { Globals, RenderOptions } from './evaluate/frame.js';
export { isJinjaGlobal } from './evaluate/jinja-globals.js';
export type { FreeName } from './free-names.js';
export type { MacroDefinition } from './macro-definition.js';
export { andThen, type MaybePromise } from './maybe-promise.js';
export { getAttribute, getItem } from './methods/access.js';
export { nondeterministicReads } from './nondeterminism.js';
export { inLocalZone, zoneOffset } from './python/datetime/local-time.js';
export {
  isoFormat,
  parseDate,
  parseDateTime,
  parseDecimal,
  parseTime,
  pythonModules,
  resultTable,
  type TableColumnType,
  timeDelta,
  utcDateTime,
} from './python/index.js';
export { type Block, findBlocks } from './syntax/blocks.js';
export { hasTemplateSyntax } from './syntax/markers.js';
export { type ParseOptions, parseTemplate, Template } from './template.js';
export { compare, contains, equals } from './values/compare.js';
export { deepCopy } from './values/copy.js';
export { Dict, PySet } from './values/dict.js';
export { EnumMember } from './values/enum.js';
export { callValue, defineFunction, NativeFunction } from './values/functions.js';
export { isCallable, isTruthy, iterate, typeName } from './values/inspect.js';
export { dumpJson, loadJson } from './values/json.js';
export { parseLiteral } from './values/literal.js';
export { MacroReturn, returnFunction } from './values/macro-return.js';
export { operate } from './values/operators.js';
export { fromPlain, toPlain, toPlainWith } from './values/plain.js';
export { RecordDict } from './values/record.js';
export { toRepr, toStr } from './values/text.js';
export { type Arguments, Float, HostObject, plainText, Tuple, Undefined, type Value } from './values/value.js';
