import { StarloomError } from '../../errors/index.js';
import { type Members, memberOf } from '../../project/index.js';
import { QUOTE_ALL, type Quoting, type RelationName } from '../../sql/index.js';
import {
  type Arguments,
  Dict,
  defineFunction,
  getAttribute,
  HostObject,
  isTruthy,
  NativeFunction,
  plainText,
  toRepr,
  toStr,
  type Value,
} from '../../template/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { relationType } from '../dbt-shape/enums.js';

const PARTS = ['database', 'schema', 'identifier'] as const;
const OPTIONAL_PARTS = PARTS.map((part) => `${part}?`);
const STORED_FIELDS = ['path', 'type', 'quote_character', 'include_policy', 'quote_policy', 'dbt_created', 'limit'];
export const EPHEMERAL_PREFIX = '__dbt__cte__';

export interface RelationFields {
  readonly database: string | null;
  readonly schema: string | null;
  readonly identifier: string | null;
  readonly type?: string | null | undefined;
  readonly quoting?: Quoting | undefined;
  /** Which parts are rendered. */
  readonly include?: Quoting | undefined;
  /** Rendered in place of the name: a file, for one. */
  readonly external?: string | undefined;
  /** Rendered after the name: a view of the information schema. */
  readonly suffix?: string | undefined;
  /** Rows that fail this are left out where the relation is printed, as under `--empty`. */
  readonly filter?: string | undefined;
  /** The most rows to give where the relation is printed. */
  readonly limit?: number | undefined;
}

/** dbt's relation object: what `ref()`, `source()` and `this` give. */
export class Relation extends HostObject {
  readonly typeName = 'Relation';

  constructor(
    readonly dialect: Dialect,
    readonly fields: RelationFields,
  ) {
    super();
  }

  static expect(value: Value | undefined, caller: string): Relation {
    if (value instanceof Relation) return value;
    const message = `${caller} takes a relation, not ${toRepr(value ?? null)}`;
    throw new StarloomError({ message, hint: 'pass ref(…), source(…), this or api.Relation.create(…)' });
  }

  /** With the parts that are not included left out. */
  get name(): RelationName {
    const { database, schema, identifier, quoting, include = QUOTE_ALL } = this.fields;
    return {
      database: include.database ? database : null,
      schema: include.schema ? schema : null,
      identifier: identifier ?? '',
      quoting,
    };
  }

  with(changes: Partial<RelationFields>): Relation {
    return new Relation(this.dialect, { ...this.fields, ...changes });
  }

  render(): string {
    const { identifier, include = QUOTE_ALL, external, suffix } = this.fields;
    if (external) return external;
    const name = this.dialect.qualified({ ...this.name, identifier: include.identifier ? identifier : null });
    return suffix ? `${name}.${suffix}` : name;
  }

  override toStr(): string {
    const { filter, limit } = this.fields;
    const { identifier } = this.name;
    const rows = filter ? this.dialect.filtered(this.render(), filter, identifier) : this.render();
    return limit === undefined
      ? rows
      : `(select * from ${rows} limit ${limit})${this.dialect.subqueryAlias(identifier)}`;
  }

  override toRepr(): string {
    return `<Relation ${this.render()}>`;
  }

  override hashKey(): string {
    return `relation ${this.fields.type} ${this.render()}`;
  }

  override equals(other: Value): boolean {
    return other instanceof Relation && other.hashKey() === this.hashKey();
  }

  /** dbt's relation passes `is mapping`, and packages tell a relation from a string by that. */
  override asMapping(): Dict {
    return new Dict(STORED_FIELDS.map((name) => [name, plainText(this.getAttribute(name) ?? null)]));
  }

  override getAttribute(name: string): Value | undefined {
    const own = memberOf(MEMBERS, name, this);
    return own === undefined ? memberOf(CLASS_MEMBERS, name, { dialect: this.dialect, quoting: QUOTE_ALL }) : own;
  }

  override attributeNames(): Iterable<string> {
    return Object.keys(MEMBERS);
  }
}

export function textOrNull(value: Value | undefined): string | null {
  return value === undefined || value === null ? null : toStr(value);
}

/** `policy` with the parts that are given changed. */
export function changePolicy(policy: Quoting | undefined, changes: readonly (Value | undefined)[] | Value): Quoting {
  const result = { ...(policy ?? QUOTE_ALL) };
  PARTS.forEach((part, index) => {
    const change = changes instanceof Dict ? changes.get(part) : Array.isArray(changes) ? changes[index] : undefined;
    if (change !== undefined && change !== null) result[part] = isTruthy(change);
  });
  return result;
}

function withPath(relation: Relation, path: readonly (Value | undefined)[]): Relation {
  const given = PARTS.flatMap((part, index) => (path[index] === undefined ? [] : [[part, textOrNull(path[index])]]));
  return relation.with(Object.fromEntries(given));
}

function informationSchema(relation: Relation, view: Value | undefined): Relation {
  const { database, quoting, include } = relation.fields;
  return new Relation(relation.dialect, {
    database,
    schema: null,
    identifier: 'INFORMATION_SCHEMA',
    type: 'view',
    quoting: changePolicy(quoting, [null, null, false]),
    include: changePolicy(include, [true, false, true]),
    suffix: typeof view === 'string' ? view : undefined,
  });
}

/** With dbt's fields changed by name. As in dbt, a name that is no field is passed over. */
function changed(relation: Relation, changes: ReadonlyMap<string, Value>): Relation {
  const { fields } = relation;
  const [path, limit, view] = ['path', 'limit', 'information_schema_view'].map((name) => changes.get(name));
  return withPath(relation, path instanceof Dict ? PARTS.map((part) => path.get(part)) : []).with({
    type: changes.has('type') ? textOrNull(changes.get('type')) : fields.type,
    quoting: changePolicy(fields.quoting, changes.get('quote_policy') ?? null),
    include: changePolicy(fields.include, changes.get('include_policy') ?? null),
    limit: limit === undefined ? fields.limit : typeof limit === 'number' ? limit : undefined,
    suffix: view === undefined ? fields.suffix : (textOrNull(view) ?? undefined),
  });
}

export interface Naming {
  readonly dialect: Dialect;
  readonly quoting: Quoting;
}

function create({ dialect, quoting }: Naming, { positional, keywords }: Arguments): Relation {
  const [database = null, schema = null, identifier = null, type] = [...PARTS, 'type'].map((name, index) =>
    textOrNull(positional[index] ?? keywords.get(name)),
  );
  return changed(new Relation(dialect, { database, schema, identifier, type, quoting }), keywords);
}

const TYPES = { Table: 'table', View: 'view', CTE: 'cte', MaterializedView: 'materialized_view', External: 'external' };

/** The members of `api.Relation`, which each relation has too. */
export const CLASS_MEMBERS: Members<Naming> = {
  ...Object.fromEntries(Object.entries(TYPES).map(([name, type]) => [name, () => type])),
  get_relation_type: () => new Dict(Object.entries(TYPES).map(([name, type]) => [name, relationType(type)])),
  create: (naming) => new NativeFunction('create', (args) => create(naming, args)),
  create_from: (naming) =>
    defineFunction('create_from', ['quoting', 'relation_config'], ([, node = null]) => {
      const name = getAttribute(
        node,
        plainText(getAttribute(node, 'resource_type')) === 'source' ? 'identifier' : 'alias',
      );
      const positional = [getAttribute(node, 'database'), getAttribute(node, 'schema'), name];
      return create(naming, { positional, keywords: new Map() });
    }),
  get_default_quote_policy: () => defineFunction('get_default_quote_policy', [], () => Dict.of({ ...QUOTE_ALL })),
  get_default_include_policy: () => defineFunction('get_default_include_policy', [], () => Dict.of({ ...QUOTE_ALL })),
  add_ephemeral_prefix: () =>
    defineFunction('add_ephemeral_prefix', ['name'], ([name = '']) => EPHEMERAL_PREFIX + toStr(name)),
  scd_args: () =>
    defineFunction('scd_args', ['primary_key', 'updated_at'], ([key = null, time = null]) => [key, time].flat()),
};

const MEMBERS: Members<Relation> = {
  database: ({ fields }) => fields.database,
  schema: ({ fields }) => fields.schema,
  identifier: ({ fields }) => fields.identifier,
  name: ({ fields }) => fields.identifier,
  table: ({ fields }) => fields.identifier,
  type: ({ fields }) => relationType(fields.type ?? null),
  external: ({ fields }) => fields.external ?? null,
  path: ({ fields: { database, schema, identifier } }) => Dict.of({ database, schema, identifier }),
  quote_policy: ({ fields }) => Dict.of({ ...(fields.quoting ?? QUOTE_ALL) }),
  include_policy: ({ fields }) => Dict.of({ ...(fields.include ?? QUOTE_ALL) }),
  quote_character: () => '"',
  metadata: () => Dict.of({ type: 'Relation' }),
  is_table: ({ fields }) => fields.type === 'table',
  is_view: ({ fields }) => fields.type === 'view',
  is_cte: ({ fields }) => fields.type === 'cte',
  is_materialized_view: ({ fields }) => fields.type === 'materialized_view',
  is_pointer: () => false,
  is_function: () => false,
  dbt_created: () => false,
  require_alias: ({ dialect, name }) => dialect.subqueryAlias(name.identifier) !== '',
  relation_max_name_length: ({ dialect: { longestName } }) =>
    defineFunction('relation_max_name_length', [], () => (Number.isFinite(longestName) ? longestName : null)),
  limit: ({ fields }) => fields.limit ?? null,
  to_dict: (relation) => new NativeFunction('to_dict', () => relation.asMapping()),
  can_be_renamed: () => false,
  can_be_replaced: () => false,
  render: (relation) => defineFunction('render', [], () => relation.render()),
  render_limited: (relation) => defineFunction('render_limited', [], () => relation.toStr()),
  quoted: ({ dialect }) => defineFunction('quoted', ['identifier'], ([name = '']) => dialect.identifier(toStr(name))),
  get: (relation) =>
    defineFunction('get', ['key', 'default?'], ([key = '', fallback = null]) => {
      const value = relation.getAttribute(toStr(key));
      return value === undefined ? fallback : value;
    }),
  quote: (relation) =>
    defineFunction('quote', OPTIONAL_PARTS, (parts) =>
      relation.with({ quoting: changePolicy(relation.fields.quoting, parts) }),
    ),
  include: (relation) =>
    defineFunction('include', OPTIONAL_PARTS, (parts) =>
      relation.with({ include: changePolicy(relation.fields.include, parts) }),
    ),
  replace_path: (relation) => defineFunction('replace_path', OPTIONAL_PARTS, (path) => withPath(relation, path)),
  without_identifier: (relation) => defineFunction('without_identifier', [], () => relation.with({ identifier: null })),
  incorporate: (relation) => new NativeFunction('incorporate', ({ keywords }) => changed(relation, keywords)),
  replace: (relation) => new NativeFunction('replace', ({ keywords }) => changed(relation, keywords)),
  matches: ({ fields }) =>
    defineFunction('matches', OPTIONAL_PARTS, (path) =>
      PARTS.every((part, index) => [null, fields[part]].includes(textOrNull(path[index]))),
    ),
  information_schema: (relation) =>
    defineFunction('information_schema', ['view_name?'], ([view]) => informationSchema(relation, view)),
  information_schema_only: (relation) =>
    defineFunction('information_schema_only', [], () => informationSchema(relation, undefined)),
};
