import { type RelationName, redirect, relationKey, type SchemaName, type Sql, schemaKey } from '../sql/index.js';
import type { MaybePromise } from '../template/index.js';
import { type Dialect, WarehouseError } from '../warehouse/index.js';

/**
 * When a node is read from its bound relation, and not from its own.
 * `--defer` binds `if missing`, and with `--favor-state` `unless selected`.
 */
export type Precedence = 'always' | 'unless selected' | 'if missing';

interface BoundNode {
  readonly physical: RelationName;
  readonly precedence: Precedence;
}

interface BoundRelation {
  readonly logical: RelationName;
  /** In the same schema. */
  readonly physical: RelationName;
}

/** What `resolve` needs to know of the run. */
export interface Circumstances {
  isSelected(uniqueId: string): boolean;
  exists(name: RelationName): Promise<unknown>;
}

/**
 * Says which physical relation each logical name means. It never changes: each `with…` gives a new one.
 *
 * A node is bound by its unique id, and `ref()` resolves it. A relation is bound by its name, and then SQL that
 * spells that name is rewritten, since a hook may name a table without `ref()`.
 */
export class Binding {
  static readonly NONE: Binding = new Binding(new Map(), new Map());

  private constructor(
    private readonly nodes: ReadonlyMap<string, BoundNode>,
    private readonly relations: ReadonlyMap<string, BoundRelation>,
  ) {}

  get nodeIds(): string[] {
    return [...this.nodes.keys()];
  }

  withNodes(places: Iterable<readonly [string, RelationName]>, precedence: Precedence = 'always'): Binding {
    const added = [...places].map(([id, physical]) => [id, { physical, precedence }] as const);
    return new Binding(new Map([...this.nodes, ...added]), this.relations);
  }

  withRelation(logical: RelationName, physical: RelationName): Binding {
    return new Binding(this.nodes, new Map(this.relations).set(exactKey(logical), { logical, physical }));
  }

  /** The relation that a node is bound to, whether or not a run would read it there. */
  placeOf(uniqueId: string): RelationName | undefined {
    return this.nodes.get(uniqueId)?.physical;
  }

  /** Whether the node is always read from its bound relation. */
  overrides(uniqueId: string): boolean {
    return this.nodes.get(uniqueId)?.precedence === 'always';
  }

  /** Where a node's rows are read from. It waits only where it must ask the warehouse. */
  resolve(uniqueId: string, own: RelationName, run: Circumstances): MaybePromise<RelationName> {
    const bound = this.nodes.get(uniqueId);
    if (!bound) return own;
    const { physical, precedence } = bound;
    if (precedence === 'always' || (precedence === 'unless selected' && !run.isSelected(uniqueId))) return physical;
    return run.exists(own).then((isThere) => (isThere ? own : physical));
  }

  /** With `currentSchema`, a bound relation of that schema is also found under its bare name. */
  rewrite(statement: Sql, dialect: Dialect, currentSchema?: SchemaName): Sql {
    let rewritten = statement;
    for (const { logical, physical } of this.relations.values()) {
      const isInCurrentSchema = currentSchema !== undefined && schemaKey(currentSchema) === schemaKey(logical);
      rewritten = redirect(rewritten, logical, dialect.identifier(physical.identifier), dialect, { isInCurrentSchema });
    }
    return rewritten;
  }

  /** A warehouse's error, with the logical names that its reader knows. */
  reword(error: unknown): unknown {
    if (!(error instanceof WarehouseError) || !this.relations.size) return error;
    const plain = (text: string): string =>
      [...this.relations.values()].reduce(
        (all, { logical, physical }) => all.split(physical.identifier).join(logical.identifier),
        text,
      );
    const { message, hint, sql, ...rest } = error.diagnostic;
    return new WarehouseError(
      { ...rest, message: plain(message), hint: hint && plain(hint), sql: sql && plain(sql) },
      error.details,
    );
  }
}

/** On PostgreSQL two relations' names may differ only in case. */
function exactKey(name: RelationName): string {
  return `${relationKey(name)}\0${name.identifier}`;
}
