import { type BuildNode, isFullRefresh, isIncremental, keepsRows, makesRelation } from '../compile/index.js';
import type { WriteGuard } from '../session/index.js';
import { CHANGES_ROWS, findColumn, type RelationName, targetsOf, withoutTexts } from '../sql/index.js';
import type { RunContext } from './context.js';

/** Statements that name a table and leave its rows as they are. */
const KEEPS_ROWS = /^\s*(alter|create(?!\s+or\s+replace))\b/i;

/**
 * Under `--empty` and `--sample` a model's inputs lack rows, so a hook that prunes a table by them would wipe it out.
 * Gives a guard that passes over the project's own statements on the tables that keep the rows of earlier loads.
 */
export async function trialGuard(context: RunContext, selected: ReadonlySet<string>): Promise<WriteGuard | undefined> {
  const { manifest, compiler, pool } = context;
  if (!compiler.isTrial) return undefined;
  const { dialect } = manifest;
  const { invocation } = manifest.project.basis;
  const isRebuilt = (node: BuildNode): boolean =>
    selected.has(node.uniqueId) && isIncremental(node) && isFullRefresh(node, invocation.flags);
  const kept: BuildNode[] = [];
  await pool.use(async (session) => {
    for (const node of [...manifest.nodes.values()].filter(makesRelation)) {
      if (keepsRows(node) && !isRebuilt(node) && (await session.find(node.relation))?.kind === 'table') kept.push(node);
    }
  });

  const isSame = (a: string | null, b: string | null): boolean => a?.toLowerCase() === b?.toLowerCase();
  const changedBy = (statement: string, writing: RelationName | undefined): BuildNode | undefined => {
    const targets = targetsOf(statement, dialect);
    if (targets === 'any') {
      // A procedure hides what it changes. One that a node calls is taken to be about that node's table.
      const isCall = /^\s*(call|execute)\b/i.test(withoutTexts(statement, dialect));
      const words = (statement.match(/[\p{L}\p{N}_$]+/gu) ?? []).map((name) => ({ name, type: '' }));
      const mayChangeRows = isCall || CHANGES_ROWS.test(statement);
      return kept.find(
        ({ relation }) => mayChangeRows && ((isCall && relation === writing) || findColumn(words, relation.identifier)),
      );
    }
    if (KEEPS_ROWS.test(withoutTexts(statement, dialect))) return undefined;
    return kept.find(({ relation }) =>
      targets.some(
        ({ schema, identifier }) =>
          isSame(identifier, relation.identifier) && (schema === null || isSame(schema, relation.schema)),
      ),
    );
  };
  return (statement, writing) => {
    const node = changedBy(statement.text, writing);
    if (!node) return true;
    invocation.warn({
      event: 'TrialStatementSkipped',
      message: `a statement that may change the rows of '${node.name}' is not run under ${invocation.flags.empty ? '--empty' : '--sample'}`,
      place: statement.placeOf(0) ?? node.place,
    });
    return false;
  };
}
