import type { Job } from '../adjust/index.js';
import {
  type BuildNode,
  type FileSource,
  isBuildNode,
  isIncremental,
  isLanded,
  keepsRows,
  type Macro,
  makesRelation,
  type Node,
} from '../compile/index.js';
import {
  type Build,
  type Export,
  type LoadZone,
  type Materialization,
  materializationOf,
  runHooks,
  type Written,
  write,
} from '../materialize/index.js';
import { storesFailures } from '../quality/index.js';
import { callValue, getAttribute } from '../template/index.js';
import type { Session } from '../warehouse/index.js';
import { Audit } from './audit.js';
import type { RunContext } from './context.js';
import { notReady } from './landing.js';
import { openLoadZone, saveLoadZone } from './load-zone.js';
import { supplyMaterializations } from './materialization-macros.js';
import { checkLanguage } from './model-language.js';
import { attempt, type Ending, type Outcome, type Pending } from './outcome.js';
import { refuseSourceOverwrite } from './own-source.js';
import { replayed } from './replay.js';
import { resumeHooks } from './resume-hooks.js';
import { commitWrite } from './write-log.js';

interface Progress {
  pending: Pending | undefined;
}

/**
 * Write, audit, publish. The node is written in a transaction, its tests run in that same transaction, and only
 * then is it committed. Gives the node's outcome and then its tests'. `failed` holds what this run has not built.
 */
export function buildNode(
  context: RunContext,
  node: BuildNode,
  tests: readonly BuildNode[],
  failed: ReadonlySet<string>,
): Promise<Outcome[]> {
  return context.pool.use(async (session) => {
    const audit = new Audit(context, session, node, tests);
    const progress: Progress = { pending: context.pending?.get(node.uniqueId) };
    const outcome = await attempt(node, async (compiled) => {
      const obstacle = await audit.obstacle(failed);
      if (obstacle) return { status: 'skipped', message: obstacle };
      if (!progress.pending) return publishNode(context, session, node, { audit, tests, progress }, compiled);
      await resumeHooks(context, session, node, progress.pending);
      compiled();
      await audit.run();
      await audit.store();
      return { status: 'success', message: 'its rows were loaded by the last run' };
    });
    const pending = outcome.status !== 'success' && keepsRows(node) ? progress.pending : undefined;
    return [{ ...outcome, pending }, ...audit.outcomes];
  });
}

/** The same for a file source, whose landing table the pass has locked. */
export function loadSource(context: RunContext, source: FileSource, tests: readonly BuildNode[]): Promise<Outcome[]> {
  return context.pool.use(async (session) => {
    const audit = new Audit(context, session, source, tests);
    const outcome = await attempt(source, async (compiled) => {
      compiled();
      const publish = (): Promise<void> => commitWrite(context, session, source.files.landing);
      const ending = await replayed(context, session, async (): Promise<Ending> => {
        session.swapRules = swapRulesFor(context, source);
        await session.hold();
        // A hook may have made the table since the run was planned.
        if (!(await isLanded(source, session))) return auditAndPublish(session, audit, {}, publish);
        const loaded = await context.landings.load(context, session, source);
        if ('rows' in loaded) return auditAndPublish(session, audit, loaded, publish);
        return { status: 'skipped', message: notReady(loaded.absentMarker) };
      });
      if (ending.status === 'success') await audit.store();
      return ending;
    });
    return [outcome, ...audit.outcomes];
  });
}

async function publishNode(
  context: RunContext,
  session: Session,
  node: BuildNode,
  {
    audit,
    tests,
    progress,
  }: { readonly audit: Audit; readonly tests: readonly BuildNode[]; readonly progress: Progress },
  compiled: () => void,
): Promise<Ending> {
  const { compiler, manifest, adjuster } = context;
  const materialization = materializationOf(node, manifest);
  const isBuiltIn = typeof materialization === 'function';
  if (!isBuiltIn) checkLanguage(node, materialization);
  const exports: Export[] = [];
  let build: Build | undefined;
  let zone: LoadZone | undefined;
  const render = async (variant: BuildNode = node): Promise<Build> => {
    const scope = compiler.scopeFor(variant, session);
    const { sql } = await (isBuiltIn || node.code.language === 'sql'
      ? compiler.compile(variant, scope)
      : compiler.verbatim(variant, scope));
    compiled();
    build = {
      node: variant,
      select: sql,
      scope,
      session,
      dialect: session.dialect,
      exports,
      zone,
      signal: context.signal,
    };
    return build;
  };
  let isPrepared = !isBuiltIn;

  const ending = await replayed(context, session, async (accept): Promise<Ending> => {
    await session.lock(node.relation);
    await refuseSourceOverwrite(node, manifest, session);
    zone = await openLoadZone(session, node);
    session.swapRules = swapRulesFor(context, node);
    // A template can write while it renders, so an audited node is rendered inside its transaction.
    const early = context.publishOf(node) === 'audited' || adjuster?.involves(node) ? undefined : await render();
    if (!isPrepared) {
      const commits = session.commits;
      await runHooks(early ?? { node, scope: compiler.scopeFor(node, session) }, 'pre-hook', false);
      isPrepared = true;
      if (session.commits !== commits) accept();
    }
    // A hook or a materialization of the project's may commit the rows by itself.
    const mayCommit = early && (!isBuiltIn || node.config.hooks('post-hook').length > 0);
    if (mayCommit && context.writes?.isKept)
      await context.pool.use((other) => commitWrite(context, other, node.relation));
    if (!early) await session.hold();
    else if (isBuiltIn) await session.begin();
    let commitsAtLoad: number | undefined;
    const load: Materialization = async (given) => {
      const written = await (isBuiltIn ? materialization(given) : runOwn(given, materialization));
      commitsAtLoad = session.commits;
      return written;
    };
    const job: Job = {
      node,
      session,
      materialization: load,
      render: async (variant) => (early && !variant ? early : render(variant)),
      write: isBuiltIn ? write : (given, own) => own(given),
    };
    try {
      const adjusted = await adjuster?.write(job);
      const written = adjusted ?? (await job.write(await job.render(), job.materialization));
      const result = await auditAndPublish(session, audit, written, async () => {
        await context.landings.confirm(context, session, [node, ...tests]);
        for (const each of exports) await each.publish();
        await commitWrite(context, session, node.relation);
        progress.pending = 'after-commit';
      });
      if (result.status !== 'success') return result;
      adjusted?.published();
      for (const each of exports.splice(0)) await each.keep();
      return { ...result, message: adjusted?.note };
    } finally {
      // A post-hook's own `commit` has published the rows.
      if (commitsAtLoad !== undefined && session.commits > commitsAtLoad) progress.pending ??= 'post-hooks';
      for (const each of exports.splice(0)) await each.discard();
    }
  });
  if (ending.status !== 'success') return ending;
  await saveLoadZone(context, session, node, zone, ending.isNew ?? false);
  await audit.store();
  if (isBuiltIn && build) await runHooks(build, 'post-hook', false);
  return { ...ending, macros: context.skipsUnchanged ? build?.scope.usedMacros : undefined };
}

async function auditAndPublish(
  session: Session,
  audit: Audit,
  { rows, isNew }: Written,
  publish: () => Promise<void>,
): Promise<Ending> {
  const blockers = await audit.run();
  if (blockers.length) {
    await audit.rescue();
    await session.rollback();
    return { status: 'error', message: `not published: ${blockers.map(({ name }) => name).join(', ')} did not pass` };
  }
  await publish();
  return { status: 'success', rows, isNew };
}

function swapRulesFor({ compiler, manifest, dag }: RunContext, node: Node): Session['swapRules'] {
  return {
    willBeRebuilt: (name) =>
      [...dag.descendants([node.uniqueId])].some((id) => {
        const later = dag.get(id);
        if (!isBuildNode(later)) return false;
        const isReplaced = makesRelation(later)
          ? !isIncremental(later) && later.star?.kind !== 'dimension'
          : storesFailures(later, manifest.project.basis.invocation.flags);
        return isReplaced && manifest.dialect.denotes(later.relation, name) && compiler.selected.includes(id);
      }),
    warn: (message) =>
      manifest.project.basis.invocation.warn({ event: 'ConstraintsDropped', message, place: node.place }),
  };
}

/** A project's own materialization runs its own hooks. While the session is held, its commits wait for the audit. */
async function runOwn(build: Build, macro: Macro): Promise<Written> {
  const { scope } = build;
  supplyMaterializations(build);
  await callValue(scope.bind(macro), []);
  const response = scope.results.get('main')?.get('response');
  const rows = response ? getAttribute(response, 'rows_affected') : undefined;
  return { rows: typeof rows === 'number' ? rows : undefined };
}
