import type { RelationName } from '../../sql/index.js';
import type { Functions } from './functions.js';
import {
  columnValue,
  combined,
  type Expression,
  indexOfName,
  namesOf,
  type Output,
  type Ref,
  type Relation,
  refTo,
  type Source,
} from './relations.js';
import { type QueryNode, sameName, Unanalysable } from './syntax.js';

/** What a query can see from where it is written. */
export interface Environment {
  readonly functions: Functions;
  /** Whether `*` gives the columns of `using` before all others, as standard SQL has it. */
  readonly putsSharedFirst: boolean;
  table(name: RelationName): Relation;
  /** By name in lower case. */
  readonly ctes: ReadonlyMap<string, Pick<Source, 'relation' | 'names'>>;
  /** The enclosing select, and the list that is told of each of its columns that is read. */
  readonly outer?: { readonly scope: Scope; readonly captured: Ref[] } | undefined;
  bind(node: QueryNode, environment: Environment): Relation;
}

/** The columns of one `from`. */
export interface Visible {
  readonly sources: readonly Source[];
  /** What `*` gives, with the columns of `using` once. */
  readonly columns: readonly Output[];
}

export function visibleOf(source: Source): Visible {
  return {
    sources: [source],
    columns: namesOf(source).map((name, index) => ({ name, value: columnValue({ source, index }) })),
  };
}

export function knownColumn({ columns }: Visible, name: string): Expression | undefined {
  const names = columns.map((column) => column.name);
  const index = indexOfName(names, name);
  if (index !== -1) return columns[index]?.value;
  // DuckDB calls a subquery's second `id` `id_1`.
  const [, stem, count] = /^(.+)_(\d+)$/.exec(name) ?? [];
  return stem ? columns.filter((column) => sameName(column.name, stem))[Number(count)]?.value : undefined;
}

/** The column that must be in the one source whose columns are not all known. */
export function presumedColumn(sources: readonly Source[], name: string): Expression | undefined {
  const open = sources.filter((source) => source.relation.discover);
  const having = open.filter((source) => indexOfName(namesOf(source), name) !== -1);
  const [source, another] = having.length ? having : open;
  if (another)
    throw new Unanalysable(`'${name}' may be in '${source?.alias}' or '${another.alias}', whose columns are not known`);
  const ref = source && refTo(source, name);
  return ref && columnValue(ref);
}

/** Resolves the names in one select. */
export class Scope {
  /** The select's columns so far, which later expressions may use by name. */
  readonly aliases: Output[] = [];

  constructor(
    readonly environment: Environment,
    readonly visible: Visible,
  ) {}

  source(alias: string): Source | undefined {
    return this.visible.sources.find((source) => sameName(source.alias, alias));
  }

  alias(name: string): Expression | undefined {
    return this.aliases.findLast((each) => sameName(each.name, name))?.value;
  }

  resolve(parts: readonly string[]): Expression | undefined {
    return this.#outwards((scope) => scope.#known(parts)) ?? this.#outwards((scope) => scope.#presumed(parts));
  }

  #outwards(find: (scope: Scope) => Expression | undefined): Expression | undefined {
    const found = find(this);
    const { outer } = this.environment;
    if (found || !outer) return found;
    const borrowed = outer.scope.#outwards(find);
    outer.captured.push(...(borrowed?.refs ?? []));
    return borrowed;
  }

  #known(parts: readonly string[]): Expression | undefined {
    // A table's name may come after its database's and its schema's, and a struct's fields after the column's.
    for (let at = Math.min(parts.length - 2, 2); at >= 0; at--) {
      for (const source of this.visible.sources) {
        if (!sameName(source.alias, parts[at]) || !isQualifiedBy(source, parts.slice(0, at))) continue;
        const name = parts[at + 1] ?? '';
        const ref = refTo(source, name);
        const value = ref ? columnValue(ref) : knownColumn(visibleOf(source), name);
        if (value) return at + 2 === parts.length ? value : combined([value]);
      }
    }
    const [name = ''] = parts;
    const value = knownColumn(this.visible, name) ?? this.alias(name);
    if (value) return parts.length === 1 ? value : combined([value]);
    const whole = parts.length === 1 ? this.source(name) : undefined;
    if (!whole || whole.relation.discover) return undefined;
    return combined(visibleOf(whole).columns.map((column) => column.value));
  }

  #presumed(parts: readonly string[]): Expression | undefined {
    const value = presumedColumn(this.visible.sources, parts[0] ?? '');
    return value && parts.length > 1 ? combined([value]) : value;
  }
}

function isQualifiedBy({ relation }: Source, qualifiers: readonly string[]): boolean {
  if (!qualifiers.length) return true;
  if (relation.kind !== 'table') return false;
  const { database, schema } = relation.name;
  return schema === null || qualifiers.every((each) => sameName(each, schema) || sameName(each, database ?? each));
}

/** Binds a query that may read the columns of `scope`. */
export function bindWithin(scope: Scope, node: QueryNode): { relation: Relation; captured: Ref[] } {
  const captured: Ref[] = [];
  return { relation: scope.environment.bind(node, { ...scope.environment, outer: { scope, captured } }), captured };
}
