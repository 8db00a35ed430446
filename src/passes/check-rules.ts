import { type BuildNode, Compiler, fileSourcesOf, isReferable, type Node, statusOf } from '../compile/index.js';
import { Problems, StarloomError } from '../errors/index.js';
import { defineForNow, rehearse } from '../run/index.js';
import type { Session } from '../session/index.js';
import { enclosed, sql } from '../sql/index.js';
import { load, type OpenProject } from '../workspace/index.js';

/** Before anything is written: throws for a rule that does not fit its stage, and tells of those that are left out. */
export async function checkRulesOf(project: OpenProject, nodes: readonly Node[]): Promise<void> {
  const concerned = project.adjusting?.isApply ? [...project.manifest.nodes.values()] : nodes;
  const stages = concerned.filter(isReferable).filter(({ rules }) => rules);
  if (!stages.length) return;
  const { pool, call, setup } = project;
  const { checkRules } = await import('../adjust/index.js');
  await pool.use(async (session) => {
    const doubtful: BuildNode[] = [];
    for (const node of stages) {
      const table = session.dialect.qualified(node.relation);
      const columns = (await session.find(node.relation))
        ? await session.describe(`select * from ${table}`).catch(() => [])
        : [];
      const problems = new Problems();
      problems.attempt(() => checkRules(session.dialect, node, columns, setup.dates.start));
      if (problems.errorCount) doubtful.push(node);
    }
    if (doubtful.length) await session.publisher.sandbox(() => checkOnEmptyTables(project, session, doubtful, nodes));
  });
  const drafts = stages
    .flatMap(({ rules = [] }) => rules)
    .filter((rule) => statusOf(rule, setup.dates.end) === 'draft');
  if (drafts.length && !project.adjusting?.rulesOf)
    call.log('info', `Left out as drafts, with no approval: ${drafts.map(({ id }) => id).join(', ')}`);
}

/**
 * A stage that is not built, or whose SQL has changed, has the columns that this run would give it. So it is built
 * with its ancestors and no rows, in a sandbox. Any other mistake is left for the run to report.
 */
async function checkOnEmptyTables(
  project: OpenProject,
  session: Session,
  stages: readonly BuildNode[],
  selected: readonly Node[],
): Promise<void> {
  const { call, setup, passOptions, options } = project;
  const { Adjuster, hasActiveHooks, isCustom, Ledger, RuleError } = await import('../adjust/index.js');
  const quiet = { ...call, flags: { ...call.flags, empty: true }, log: (): void => {}, warn: (): void => {} };
  const { manifest, dag } = await call.compute(() => load(project, quiet, setup.dates.start, new Problems()));
  const isSelected = new Set(selected.map(({ uniqueId }) => uniqueId));
  const lineOf = ({ uniqueId }: Node): BuildNode[] =>
    [uniqueId, ...dag.ancestors([uniqueId])].map((id) => dag.get(id)).filter(isReferable);
  const isPlain = (node: BuildNode): boolean => !hasActiveHooks(node) && !isCustom(node, manifest);
  const problems = new Problems();
  try {
    const lines = stages.map(lineOf).filter((line) => line.every(isPlain));
    const isNeeded = ({ uniqueId }: Node): boolean =>
      isSelected.has(uniqueId) || stages.some((stage) => stage.uniqueId === uniqueId);
    const nodes = [...new Set(lines.flat())].filter(isNeeded);
    const compiler = new Compiler(manifest, [...isSelected], passOptions);
    await defineForNow(
      { manifest, signal: options.signal },
      session,
      nodes.flatMap((node) => fileSourcesOf(node, dag.nodes)),
    );
    const adjuster = new Adjuster(compiler, dag, await Ledger.read(session, manifest), { rulesOf: () => [] });
    await rehearse(
      {
        manifest,
        compiler,
        session,
        adjuster,
        vary: (build) => ({ ...build, select: sql`select * from ${enclosed(build.select)} as trial where 1 = 0` }),
      },
      nodes,
    );
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    if (error instanceof RuleError) for (const each of error.diagnostics) problems.error(each);
  }
  problems.throwIfAny();
}
