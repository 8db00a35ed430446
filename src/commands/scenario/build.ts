import type { Ledger } from '../../adjust/index.js';
import { type BuildNode, Compiler, fileSourcesOf, isReferable, setApart } from '../../compile/index.js';
import { Problems, type Warning } from '../../errors/index.js';
import { Dag } from '../../graph/index.js';
import { datesOf } from '../../passes/index.js';
import { Binding } from '../../publish/index.js';
import { execute, isBlocking, Landings, type Outcome, ReadWriteLock } from '../../run/index.js';
import {
  buildsOnItsRows,
  claimSchema,
  confinedTo,
  copyFromBase,
  dropSchema,
  forgetState,
  lockSchema,
  relationsIn,
} from '../../scenario/index.js';
import type { Session } from '../../session/index.js';
import type { RelationName, SchemaName } from '../../sql/index.js';
import { load, type OpenProject, summarizeWithout, toNodeResult } from '../../workspace/index.js';
import type { Plan } from './plan.js';

export interface Built {
  /** The relations of the plan's nodes that were built for every date, by unique id. */
  readonly relations: ReadonlyMap<string, RelationName>;
  readonly outcomes: readonly (Outcome & { readonly dataDate: string })[];
  readonly warnings: readonly Warning[];
}

/** A node stays in its database, so a project with several has the schema in each. */
export function schemasOf({ warehouse, dag }: OpenProject, { schema, nodes }: Plan): SchemaName[] {
  const landings = nodes.flatMap((node) => fileSourcesOf(node, dag.nodes)).map(({ files }) => files.landing);
  const databases = [warehouse, ...landings, ...nodes.map(({ relation }) => relation)].map(({ database }) => database);
  return [...new Set(databases)].map((database) => ({ database, schema }));
}

/** Builds a plan in its schema, which no other run can write until `read` is done with it. A control's is then dropped. */
export function withBuilt<T>(
  project: OpenProject,
  plan: Plan,
  ledger: Ledger,
  read: (built: Built, session: Session) => Promise<T>,
): Promise<T> {
  const { manifest, pool, call, options } = project;
  const schemas = schemasOf(project, plan).map((each) => ({
    ...each,
    schema: plan.schema,
    scenario: plan.name,
    runId: call.id,
  }));
  return pool.use(async (holder) => {
    for (const schema of schemas) await lockSchema(holder, schema);
    await pool.use(async (session) => {
      for (const schema of schemas) await claimSchema(session, schema);
    });
    const relations = relationsIn(manifest, plan.schema, plan.nodes);
    let built: Built | undefined;
    try {
      await pool.use((session) => copyHistories(project, session, plan, ledger, relations));
      built = await runEachDate(project, plan, relations);
      return await pool.use((session) => read(built as Built, session));
    } finally {
      // After an interrupt no statement is sent. The next run, or a drop, clears up.
      if (!options.signal?.aborted) {
        await pool.use(async (session) => {
          for (const schema of schemas) await (plan.isControl ? dropSchema : forgetState)(session, schema);
          // A copy of the base's table must not pass for the scenario's.
          for (const [id, relation] of relations) if (!built?.relations.has(id)) await session.drop(relation);
        });
      }
    }
  });
}

async function copyHistories(
  { manifest }: OpenProject,
  session: Session,
  { nodes, isControl }: Plan,
  ledger: Ledger,
  relations: Built['relations'],
): Promise<void> {
  const compiler = new Compiler(manifest, []);
  for (const node of nodes.filter((each) => buildsOnItsRows(each, compiler))) {
    // A scenario loads such a node again, and so takes in whatever else its inputs have gained. The control must too.
    const mustReload = isControl && node.parents.some((id) => relations.has(id));
    await copyFromBase(session, ledger, node, relations.get(node.uniqueId) as RelationName, mustReload);
  }
}

/** As `adjust apply` would, with no history, skip state or artifacts. */
async function runEachDate(project: OpenProject, plan: Plan, relations: Built['relations']): Promise<Built> {
  const { call, setup, pool, threads, options, passOptions } = project;
  const children = plan.isControl ? [] : [...project.dag.descendants(relations.keys(), 1)];
  const ids = [...relations.keys(), ...children.filter((id) => project.dag.get(id).resourceType === 'test')];
  const nodes = ids.map((id) => project.dag.get(id));
  const { isDated, dates } = datesOf({ ...project, adjusting: { isApply: true } }, nodes);
  const warnings: Warning[] = [];
  const outcomes: Built['outcomes'][number][] = [];
  const emit: typeof call.emit = (event) => (plan.isControl ? undefined : call.emit(event));
  const warn = (warning: Warning): void => {
    if (warning.event === 'HistoryNotReadjusted') warnings.push(warning);
    else if (!plan.isControl) call.warn(warning);
  };
  const base = [...project.manifest.nodes.values()].flatMap((node) =>
    isReferable(node) || node.resourceType === 'source' ? node.relation : [],
  );

  const rowsReloaded = new Map<string, number>();
  const binding = Binding.NONE.withNodes(relations);
  pool.onWrite = confinedTo(plan.schema, base);
  try {
    for (const dataDate of dates) {
      const rulesOf = (node: BuildNode): ReturnType<Plan['rulesOf']> => plan.rulesOf(node, dataDate);
      const loaded = await call.compute(() => load(project, { ...call, warn }, dataDate, new Problems()));
      const manifest = setApart(loaded.manifest, { schema: plan.schema, binding, rulesOf });
      const selected = ids.filter((id) => manifest.nodes.has(id));
      const about = { project: manifest.project.root.name, target: setup.output.name, threads };
      const ended = await execute(
        {
          manifest,
          dag: new Dag(manifest.nodes),
          pool,
          threads,
          signal: options.signal,
          compiler: new Compiler(manifest, selected, { ...passOptions, isOneOfMany: isDated }),
          stageLock: new ReadWriteLock(),
          landings: new Landings(),
          adjusting: {
            rulesOf: ({ rules = [] }) => rules,
            isApply: true,
            keepsTrail: false,
            hasLaterDates: dataDate < setup.dates.end,
            rowsReloaded,
          },
          // A test that fails is part of what a scenario shows, and must not hold back its figures.
          publishOf: () => 'immediate',
          listener: {
            planned: (total) => emit({ type: 'runStarted', ...about, total, dataDate: isDated ? dataDate : undefined }),
            started: (node) => emit({ type: 'nodeStarted', node: summarizeWithout(call.secrets, node) }),
            finished: (each) => emit({ type: 'nodeFinished', result: toNodeResult(each, dataDate, call.secrets) }),
          },
        },
        new Set(selected),
      );
      outcomes.push(...ended.map((outcome) => ({ ...outcome, dataDate })));
      const broken = ended.filter((each) => each.node.resourceType !== 'test' && isBlocking(each));
      if (!broken.length) continue;
      const isWhole = (id: string): boolean =>
        dataDate === dates.at(-1) && !broken.some(({ node }) => node.uniqueId === id);
      return { relations: new Map([...relations].filter(([id]) => isWhole(id))), outcomes, warnings };
    }
    return { relations, outcomes, warnings };
  } finally {
    pool.onWrite = undefined;
  }
}
