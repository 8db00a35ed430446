import type { BuildNode, Compiler, Rule } from '../compile/index.js';
import type { Session } from '../session/index.js';
import { enclosed, sql } from '../sql/index.js';
import { reachOf } from './recalculation/reach.js';
import { evaluate } from './rules/evaluate.js';
import { withMarks } from './rules/view-select.js';
import { placeOfRules } from './stages.js';
import type { Ledger } from './trail/ledger.js';
import { Originals } from './trail/originals.js';

/** One value that a rule changes. For a row that it drops, `field` is null. */
export interface ValueChange {
  readonly rowKey: string;
  readonly field: string | null;
  readonly before: string | null;
  readonly after: string | null;
}

export interface RuleTrial {
  readonly rowsMatched: number;
  /** A row may match and stay as it is, as under a cap that it does not reach. */
  readonly rowsChanged: number;
  readonly sample: readonly ValueChange[];
}

export interface Trial {
  /** All that the stage's rows have, in order. */
  readonly rules: readonly Rule[];
  /** The part of `rules` to report on. */
  readonly asked: readonly Rule[];
  /** How many rows of each to show. */
  readonly sample: number;
}

/** What rules have done to the rows of a stage. Only scratch tables are written. */
export async function tryRules(
  compiler: Compiler,
  session: Session,
  ledger: Ledger,
  node: BuildNode,
  trial: Trial,
): Promise<RuleTrial[]> {
  const { dialect } = session;
  const { rules, asked, sample } = trial;
  return session.withScratchTables(async (scratch) => {
    const columns = await session.describe(`select * from ${dialect.qualified(node.relation)}`);
    const isStored = placeOfRules(node, compiler.manifest) === 'table';
    const scope = isStored ? reachOf({ dialect, node }, { former: rules, rules }, asked, columns) : 'true';
    const selected = async (): Promise<string> => {
      const own = compiler.scopeFor(node, session);
      const { sql: select } = await compiler.compile(node, own);
      return scratch(
        sql`select * from ${enclosed(await withMarks({ node, scope: own, session, dialect, select }))} as unadjusted`,
      );
    };
    const rows = await (isStored
      ? new Originals(session, node).unadjustedCopy(ledger.stateOf(node), scope, scratch)
      : selected());
    const matched = new Map<Rule, number>();
    const { effects } = await evaluate({ session, node, rows, scope, scratch }, rules, {
      onMatch: (rule, count) => matched.set(rule, count),
    });
    const trials: RuleTrial[] = [];
    for (const rule of asked) {
      const own = `${effects} where rule_version = ${dialect.literal(rule.version)}`;
      const counted = await session.query(`select count(distinct row_key) from ${own}`);
      const { rows: changes } = await session.query(`
        select row_key, field, old_value, new_value from ${own} and row_key in (
          select row_key from ${own} group by row_key order by length(row_key), row_key limit ${sample})
        order by length(row_key), row_key, field`);
      const text = (cell: unknown): string | null => (cell === null ? null : String(cell));
      trials.push({
        rowsMatched: matched.get(rule) ?? 0,
        rowsChanged: Number(counted.rows[0]?.[0]),
        sample: changes.map(([key, field, before, after]) => ({
          rowKey: String(key),
          field: text(field),
          before: text(before),
          after: text(after),
        })),
      });
    }
    return trials;
  });
}
