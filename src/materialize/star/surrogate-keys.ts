import type { SurrogateKey } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { type Column, findColumn, isOfFamily } from '../../sql/index.js';
import { ownSchemaOf, readStar, type StarState, writeStar } from '../../state/index.js';
import type { Build } from '../build.js';

/** Hands out a table's keys. The last of a sequence is kept apart from the rows, so that none is given twice. */
export class SurrogateKeys {
  readonly quoted: string;
  readonly column: Column;

  private constructor(
    private readonly build: Build,
    readonly key: SurrogateKey,
    readonly state: StarState,
  ) {
    const { dialect } = build;
    this.quoted = dialect.identifier(key.name);
    this.column = { name: key.name, type: dialect.typeName({ kind: key.type === 'sequence' ? 'bigint' : 'text' }) };
  }

  /** `stored` are the columns of the node's table, if it has one. */
  static async of(build: Build, key: SurrogateKey, stored: readonly Column[]): Promise<SurrogateKeys> {
    const { session, node } = build;
    const keys = new SurrogateKeys(
      build,
      key,
      await readStar(session, ownSchemaOf(session, node.relation), node.relation),
    );
    if (key.type !== 'sequence' || !keys.isIn(stored)) return keys;
    return new SurrogateKeys(build, key, { ...keys.state, lastKey: await keys.#last() });
  }

  /** Whether the table has a column that can hold these keys. */
  isIn(stored: readonly Column[]): boolean {
    const type = findColumn(stored, this.key.name)?.type;
    return (
      type !== undefined &&
      (this.key.type === 'sequence' ? isOfFamily(type, 'integer', 'decimal') : this.build.dialect.isText(type))
    );
  }

  /** `flag` is the one that builds the table anew. */
  require(stored: readonly Column[], flag: string): void {
    if (this.isIn(stored)) return;
    const { name, type, place } = this.key;
    throw new StarloomError({
      message: `the table of '${this.build.node.name}' has no column '${name}' for keys of the type ${type}`,
      place,
      hint: `set 'surrogate_key' and 'key_type' as they were, or start again with ${flag}`,
    });
  }

  /** `position` counts the new rows from 1, and `hash` is that of what the key stands for. */
  next(position: string, hash: string): string {
    if (this.key.type === 'sequence') return `${this.state.lastKey} + ${position}`;
    return this.key.type === 'hash' ? hash : this.build.dialect.randomUuid();
  }

  /** Call once the rows are written. */
  async record(isInclusive = false): Promise<void> {
    const { session, node } = this.build;
    const lastKey = this.key.type === 'sequence' ? await this.#last() : this.state.lastKey;
    await writeStar(session, ownSchemaOf(session, node.relation), node.relation, { lastKey, isInclusive });
  }

  async #last(): Promise<bigint> {
    const { session, dialect, node } = this.build;
    const { rows } = await session.query(
      `select ${dialect.asText(`cast(max(${this.quoted}) as bigint)`)} from ${dialect.qualified(node.relation)}`,
    );
    const stored = BigInt(String(rows[0]?.[0] ?? 0));
    return stored > this.state.lastKey ? stored : this.state.lastKey;
  }
}
