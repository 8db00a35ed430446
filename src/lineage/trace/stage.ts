import { isEphemeral, type Rule, rowKeyOf } from '../../compile/index.js';
import { type Column, findColumn, isNumberType, isOfFamily, isSinglePrecision } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { type Analysis, outputFinder } from '../analyst.js';
import { nameOf } from '../declared.js';
import { sameName } from '../sql/syntax.js';
import { castTo, hasEquality, type KeyStore } from './keys.js';
import type { Traits } from './traits.js';
import type { Selection } from './walk.js';

/** A node's relation, beside the select that made it. Its columns are counted as the relation has them. */
export class TracedStage {
  readonly name: string;
  /** What follows `from`: the rows that are stored, and those that its select gives now. */
  readonly stored: string;
  readonly selected: string;
  /** For each column, the select's. */
  readonly outputs: readonly (number | undefined)[];
  readonly #dialect: Dialect;

  constructor(
    readonly analysis: Analysis,
    from: string,
    readonly columns: readonly Column[],
    private readonly store: KeyStore,
    private readonly traits: Traits,
  ) {
    this.#dialect = store.session.dialect;
    this.name = nameOf(analysis.node);
    const alias = this.#dialect.identifier(analysis.node.name);
    this.stored = `${from} as ${alias}`;
    this.selected = `(\n${analysis.select?.parsed.text}\n) as ${alias}`;
    this.outputs = columns.map(({ name }) => name).map(outputFinder(analysis));
  }

  /** Whether its rows outlast those that they came from. */
  get keepsHistory(): boolean {
    const { node } = this.analysis;
    return node.resourceType === 'snapshot' || (node.resourceType === 'model' && node.star?.kind === 'dimension');
  }

  /** Whether a rule may have dropped a row that the select gives. */
  get dropsRows(): boolean {
    return this.#rules.some(({ excludes }) => excludes);
  }

  /** The columns that hold the same in the relation as in the select, so that rows can be followed by them. */
  get faithful(): number[] {
    const { select } = this.analysis;
    return this.#unadjusted().filter(
      (index) => select && this.traits.steadiness(select.relation, this.outputs[index] ?? 0) === 'steady',
    );
  }

  /** Its declared key, else the one that its SQL shows, where those can be followed. */
  get key(): number[] | undefined {
    const { node, select } = this.analysis;
    const { faithful } = this;
    const declared = node.resourceType === 'source' ? [] : rowKeyOf(node).map((name) => this.indexOf(name));
    const shown = select && this.traits.key(select.relation)?.map((output) => this.outputs.indexOf(output));
    return [declared.length ? declared : undefined, shown].find((key) =>
      key?.every((index) => faithful.includes(index)),
    );
  }

  /** -1 where it has no such column. */
  indexOf(name: string): number {
    const column = findColumn(this.columns, name);
    return column ? this.columns.indexOf(column) : -1;
  }

  quoted(columns: readonly number[]): string[] {
    return columns.map((index) => this.#dialect.identifier(this.columns[index]?.name ?? ''));
  }

  conditionOf({ columns, keys }: Selection): string {
    return this.store.match(keys, this.quoted(columns));
  }

  /** The rows that have, in these columns, what one of `rows` has. */
  async selectBy(columns: readonly number[], rows: string, doubts: readonly string[]): Promise<Selection | undefined> {
    const keys = await this.store.keep(this.quoted(columns), rows);
    return keys && { columns, keys, doubts };
  }

  /** Whether some stored rows are not what the select gives now, and whether it gives more. */
  async compare(stored: string, selected: string): Promise<{ isMissing: boolean; isExtra: boolean }> {
    const { select } = this.analysis;
    if (!select || isView(this.analysis)) return { isMissing: false, isExtra: false };
    const float = this.#dialect.typeName({ kind: 'float' });
    const [cells, groups, differences]: [string[], string[], string[]] = [[], [], []];
    for (const index of this.#unadjusted()) {
      const { type } = this.columns[index] as Column;
      const steadiness = this.traits.steadiness(select.relation, this.outputs[index] ?? 0);
      const isMeasured = isNumberType(type) && (steadiness === 'aggregated' || isOfFamily(type, 'float'));
      if (steadiness === 'unsteady' || !hasEquality(type) || (steadiness === 'aggregated' && !isMeasured)) continue;
      const [value, cell] = [castTo(this.quoted([index]).join(), type), `starloom_${index}`];
      cells.push(`${isMeasured ? `cast(${value} as ${float})` : value} as ${cell}`);
      // A sum of floats depends on the order in which they are met.
      const slack = isSinglePrecision(type) ? '1e-4' : '1e-9';
      if (isMeasured) differences.push(`abs(sum(side * ${cell})) > ${slack} * (1 + sum(abs(${cell})))`);
      else groups.push(cell);
    }
    const side = (sign: number, rows: string): string =>
      `select ${[`${sign} as side`, ...cells].join(', ')} from ${rows}`;
    const { rows } = await this.store.session.query(`
      select max(net), min(net) from (
        select sum(side) as net
        from (${side(1, `${this.stored} where ${stored}`)} union all ${side(-1, `${this.selected} where ${selected}`)}) as sides
        ${groups.length ? `group by ${groups.join(', ')}` : ''} having ${['sum(side) <> 0', ...differences].join(' or ')}
      ) as differing`);
    const [most = null, least = null] = rows[0] ?? [];
    return { isMissing: most !== null && Number(most) >= 0, isExtra: Number(least) < 0 };
  }

  get #rules(): readonly Rule[] {
    const { node } = this.analysis;
    return node.resourceType === 'source' ? [] : (node.rules ?? []);
  }

  /** The columns that the select gives and that no rule can change. */
  #unadjusted(): number[] {
    const fields = this.#rules.flatMap(({ adjustments }) => adjustments.map(({ field }) => field));
    return [...this.columns.keys()].filter(
      (index) =>
        this.outputs[index] !== undefined && !fields.some((field) => sameName(field, this.columns[index]?.name)),
    );
  }
}

/** Whether its rows are worked out anew whenever it is read. */
export function isView({ node }: Analysis): boolean {
  return isEphemeral(node) || node.config.values.materialized === 'view';
}
