import type { BuildNode } from '../../compile/index.js';
import { ADJUSTMENT_COLUMNS } from '../../materialize/index.js';
import type { MakeScratch, Session } from '../../session/index.js';
import { type Column, findColumn, type RelationName, type Sql, sql } from '../../sql/index.js';
import { ownSchemaOf, ownTableOf } from '../../state/index.js';
import { copyFields, type Evaluation } from '../rules/evaluate.js';
import { rowKeyText } from '../rules/row-text.js';
import type { NodeState } from './ledger.js';

/**
 * The rows of a stage's table that rules have changed or dropped, as they were before. With them the table goes
 * back to its unadjusted state before each load, so that no rule is ever applied to its own result.
 */
export class Originals {
  readonly name: RelationName;
  /** The changes that are in force, as the audit trail has them. */
  readonly effects: RelationName;
  readonly #table: string;

  constructor(
    private readonly session: Session,
    node: BuildNode,
  ) {
    const schema = ownSchemaOf(session, node.relation);
    this.name = ownTableOf(schema, node.relation, 'unadjusted');
    this.effects = ownTableOf(schema, node.relation, 'effects');
    this.#table = session.dialect.qualified(node.relation);
  }

  /** Their columns that the table still has. Undefined when nothing is kept. */
  async #columns(): Promise<Column[] | undefined> {
    const { session } = this;
    if (!(await session.find(this.name))) return undefined;
    const kept = await session.describe(`select * from ${session.dialect.qualified(this.name)}`);
    return (await session.describe(`select * from ${this.#table}`)).filter(({ name }) => findColumn(kept, name));
  }

  /**
   * Undoes the rules in the rows of `scope`, in the node's table or a copy of it. `key` is the one that they were
   * kept by. Only the adjusted fields are set, so what a hook has changed or deleted since stays so.
   */
  async restore(key: readonly string[], scope: Sql, table: string = this.#table): Promise<boolean> {
    const { session } = this;
    const { dialect } = session;
    const columns = await this.#columns();
    if (!columns) return false;
    const originals = dialect.qualified(this.name);
    const { rows } = await session.query(`select distinct field from ${dialect.qualified(this.effects)}`);
    const adjusted = [...rows.flatMap(([name]) => (name === null ? [] : String(name))), ...ADJUSTMENT_COLUMNS];
    const fields = columns.filter((column) => adjusted.some((name) => findColumn([column], name)));
    const keyText = await this.keyText(key);
    await copyFields(
      session,
      { table, keyText, scope },
      fields,
      sql`${originals} where (${scope}) and not starloom_excluded`,
    );
    const list = dialect.columnList(columns);
    await session.query(
      sql`insert into ${table} (${list}) select ${list} from ${originals} where (${scope}) and starloom_excluded`,
    );
    return true;
  }

  /** SQL for the row key of the table's rows, under the key that they were kept by. */
  async keyText(key: readonly string[]): Promise<string> {
    const columns = await this.session.describe(`select * from ${this.#table}`);
    return rowKeyText(
      this.session.dialect,
      key.map((name) => findColumn(columns, name) ?? { name, type: '' }),
    );
  }

  /** A scratch table of the rows in `scope`, as they were before the stage's rules. */
  async unadjustedCopy(state: NodeState | undefined, scope: Sql, scratch: MakeScratch): Promise<string> {
    const copy = await scratch(sql`select * from ${this.#table} where ${scope}`);
    if (state?.rules.length) await this.restore(state.key, scope, copy);
    return copy;
  }

  /** Call before the result is written back into `table`. */
  async keep(table: string, { work, keyText }: Evaluation, scope: Sql): Promise<void> {
    const { session } = this;
    const rows = sql`
      select stored.*, starloom_key, starloom_excluded from (select * from ${table} where ${scope}) as stored
      join (select starloom_key, starloom_excluded from ${work} where starloom_changed) as changed on ${keyText} = starloom_key`;
    await replaceRows(session, this.name, scope, rows);
  }

  /** A condition on the effects: that they are of rows in `scope`. Holds until `keep`. */
  async effectsIn(scope: Sql): Promise<Sql> {
    if (scope === 'true' || !(await this.session.find(this.name))) return 'true';
    return sql`row_key in (select starloom_key from ${this.session.dialect.qualified(this.name)} where ${scope})`;
  }
}

/** Puts `rows` in place of those that meet the condition, in a table that need not exist yet. */
export async function replaceRows(session: Session, name: RelationName, condition: Sql, rows: Sql): Promise<void> {
  const { dialect } = session;
  // Nobody reads them meanwhile, so they need no swap.
  if (condition === 'true') await session.drop(name);
  if (!(await session.find(name))) {
    await session.replaceWith('table', name, rows);
    return;
  }
  await session.query(sql`delete from ${dialect.qualified(name)} where ${condition}`);
  await session.query(sql`insert into ${dialect.qualified(name)} ${rows}`);
}
