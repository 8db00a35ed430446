import { Dict, EnumMember, type Value } from '../../template/index.js';

/** Gives the member of one of dbt's enums that has a text. Anything but text is left as it is. */
export type Enum = (value: Value) => Value;

const pascalCase = (text: string): string =>
  text.replace(/(?:^|[ _-])(.)/g, (_, letter: string) => letter.toUpperCase());

function enumOf(typeName: string, nameOf: (text: string) => string = pascalCase, printsName = false): Enum {
  // As in Python there is one object for each member, which `is sameas` relies on.
  const members = new Map<string, EnumMember>();
  return (value) => {
    if (typeof value !== 'string') return value;
    const member = members.get(value) ?? new EnumMember(typeName, nameOf(value), value, printsName);
    members.set(value, member);
    return member;
  };
}

const asWritten = (text: string): string => text;
const except = (names: Readonly<Record<string, string>>) => (text: string) =>
  Object.hasOwn(names, text) ? (names[text] as string) : pascalCase(text);

export const nodeType: Enum = enumOf('NodeType', except({ unit_test: 'Unit' }));
export const relationType: Enum = enumOf('RelationType', except({ cte: 'CTE' }));
export const modelLanguage: Enum = enumOf('ModelLanguage', asWritten);

const runStatus = enumOf('RunStatus');
const testStatus = enumOf('TestStatus');
const freshnessStatus = enumOf('FreshnessStatus', except({ 'runtime error': 'RuntimeErr' }));
const access = enumOf('AccessType');
const timePeriod = enumOf('TimePeriod', asWritten);
const fixtureFormat = enumOf('UnitTestFormat', except({ csv: 'CSV', sql: 'SQL' }));
const constraintType = enumOf('ConstraintType', asWritten, true);

/** The status of a node's result, as `on-run-end` sees it. */
export function resultStatus(resourceType: string, status: string): Value {
  if (resourceType === 'source') return freshnessStatus(status);
  return (resourceType === 'test' || resourceType === 'unit_test' ? testStatus : runStatus)(status);
}

/** Says where a value holds enums. `*` stands for every item of a list or a dict. */
type EnumFields = Enum | { readonly [key: string]: EnumFields };

const FRESHNESS: EnumFields = {
  warn_after: { period: timePeriod },
  error_after: { period: timePeriod },
  build_after: { period: timePeriod, updates_on: enumOf('ModelFreshnessUpdatesOnOptions', asWritten) },
};
const CONSTRAINTS: EnumFields = { '*': { type: constraintType } };

export const CONFIG_ENUMS: Readonly<Record<string, EnumFields>> = {
  access,
  on_configuration_change: enumOf('OnConfigurationChangeOption'),
  freshness: FRESHNESS,
};

export const NODE_ENUMS: EnumFields = {
  resource_type: nodeType,
  access,
  config: CONFIG_ENUMS,
  constraints: CONSTRAINTS,
  columns: { '*': { constraints: CONSTRAINTS } },
  freshness: FRESHNESS,
};

/** The enums that only one kind of node has. */
export const ENUMS_BY_KIND: Readonly<Record<string, EnumFields>> = {
  exposure: { type: enumOf('ExposureType', except({ ml: 'ML' })), maturity: enumOf('MaturityType') },
  function: { config: { type: enumOf('FunctionType'), volatility: enumOf('FunctionVolatility') } },
  unit_test: { given: { '*': { format: fixtureFormat } }, expect: { format: fixtureFormat } },
};

/** A copy of the value with enums' members in the place of their texts. */
export function withEnums(value: Value, fields: EnumFields | undefined): Value {
  if (typeof fields === 'function') return fields(value);
  if (!fields) return value;
  if (Array.isArray(value)) return value.map((item) => withEnums(item, fields['*']));
  if (!(value instanceof Dict)) return value;
  const fieldsAt = (key: Value) => (typeof key === 'string' && Object.hasOwn(fields, key) ? fields[key] : fields['*']);
  return new Dict(value.entries().map(([key, item]) => [key, withEnums(item, fieldsAt(key))]));
}
