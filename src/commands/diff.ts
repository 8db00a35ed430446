import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type BuildNode, type Manifest, makesRelation } from '../compile/index.js';
import type { CompareOptions, Comparison } from '../diff/index.js';
import { didYouMean, Problems, StarloomError } from '../errors/index.js';
import { type Session, SessionPool } from '../session/index.js';
import { type RelationName, relationKey } from '../sql/index.js';
import { toRepr } from '../template/index.js';
import type { Warehouse } from '../warehouse/index.js';
import { load, type OpenProject, type ProjectOptions, readTarget, withProject } from '../workspace/index.js';

/** The options of `diff`. */
export interface DiffOptions extends ProjectOptions {
  /** The name of a model, seed or snapshot. */
  readonly model: string;
  /** Another target, or else a schema of this one. Its build counts as the one before. */
  readonly against: string;
  /** The columns by which rows are paired. Default: the node's declared key. */
  readonly key?: string | readonly string[] | undefined;
  /** How many rows to give of each kind of difference. Default: 5. */
  readonly limit?: number | undefined;
}

/** What `diff` gives. */
export interface DiffResult extends Comparison {
  readonly model: string;
  readonly before: { readonly target: string; readonly relation: string };
  readonly after: { readonly target: string; readonly relation: string };
}

/** One of the two builds. */
interface Side {
  readonly target: string;
  readonly pool: SessionPool;
  readonly relation: RelationName;
}

/**
 * Compares this target's build of a model with another. It changes neither.
 *
 * @example
 * const result = await diff({ projectDir: 'shop', model: 'orders', against: 'prod' });
 */
export function diff(options: DiffOptions): Promise<DiffResult> {
  return withProject('diff', options, async (project) => {
    const { limit: samples = 5 } = options;
    if (!Number.isInteger(samples) || samples < 0) throw new StarloomError('--limit takes a whole number, 0 or more');
    const node = nodeNamed(project.manifest, options.model);
    const { declaredKeys } = await import('../diff/index.js');
    const key = [options.key ?? []].flat();
    const settings = { key, defaultKeys: declaredKeys(node, project.dag), samples };
    const after = await findBuild(project.setup.output.name, project.pool, [node.relation]);
    return withOtherBuild(project, node, options.against, async (before) => {
      if (before.pool === after.pool && relationKey(before.relation) === relationKey(after.relation)) {
        throw new StarloomError(
          `'${options.against}' has the same relation as this target, so there is nothing to compare`,
        );
      }
      const comparison = await compareBuilds(before, after, settings, options.signal);
      const about = ({ target, relation }: Side): DiffResult['before'] => ({ target, relation: nameOf(relation) });
      return { model: node.name, before: about(before), after: about(after), ...comparison };
    });
  });
}

async function withOtherBuild<T>(
  project: OpenProject,
  node: BuildNode,
  against: string,
  work: (side: Side) => Promise<T>,
): Promise<T> {
  const { setup, call, options, pool, warehouse } = project;
  const { name, targetNames } = setup.output;
  if (!targetNames.includes(against) || against === name) {
    // A node with a schema of its own is in `<target schema>_<its schema>`.
    const { schema } = node.relation;
    const suffix = schema?.startsWith(`${warehouse.schema}_`) ? schema.slice(warehouse.schema.length) : '';
    const schemas = [...new Set([against + suffix, against])];
    const hint =
      didYouMean(against, targetNames) ??
      `--against takes a schema, or another of the targets: ${targetNames.join(', ')}`;
    return work(
      await findBuild(
        name,
        pool,
        schemas.map((each) => ({ ...node.relation, schema: each })),
        hint,
      ),
    );
  }
  const problems = new Problems();
  const target = readTarget(call, { ...options, target: against }, problems);
  const { manifest } = await call.compute(() => load(target, call, setup.dates.end, problems));
  call.report(problems);
  const other = manifest.nodes.get(node.uniqueId);
  if (!other || !makesRelation(other))
    throw new StarloomError(`the target '${against}' makes no relation of '${node.name}'`);
  if (addressOf(target.warehouse) === addressOf(warehouse))
    return work(await findBuild(against, pool, [other.relation]));
  const otherPool = new SessionPool(target.warehouse, options.signal);
  try {
    return await work(await findBuild(against, otherPool, [other.relation]));
  } finally {
    await otherPool.close();
  }
}

async function compareBuilds(
  before: Side,
  after: Side,
  options: CompareOptions,
  signal?: AbortSignal,
): Promise<Comparison> {
  const { compare, copyOperand, operandOf } = await import('../diff/index.js');
  if (before.pool === after.pool) {
    return after.pool.use(async (session) =>
      compare(session, await operandOf(session, before.relation), await operandOf(session, after.relation), options),
    );
  }
  const { withEngine } = await import('../files/index.js');
  const folder = mkdtempSync(join(tmpdir(), 'starloom-diff-'));
  const copyAndCompare = async (engine: Session): Promise<Comparison> => {
    const cancel = (): void => engine.cancel();
    signal?.addEventListener('abort', cancel);
    const copy = ({ pool, relation }: Side, name: string): ReturnType<typeof copyOperand> =>
      pool.use((session) => copyOperand(session, relation, { engine, folder }, name));
    try {
      await engine.query('set preserve_insertion_order = false');
      return await compare(engine, await copy(before, 'before_rows'), await copy(after, 'after_rows'), options);
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  };
  try {
    return await withEngine(join(folder, 'scratch.duckdb'), copyAndCompare, after.pool.warehouse.timeZone);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The first of these relations that exists. */
async function findBuild(
  target: string,
  pool: SessionPool,
  relations: readonly RelationName[],
  hint?: string,
): Promise<Side> {
  const { file } = pool.warehouse;
  // To connect would make the file.
  for (const wanted of file === undefined || existsSync(file) ? relations : []) {
    const relation = await pool.use((session) => session.find(wanted));
    if (relation) return { target, pool, relation };
  }
  const message = `the target '${target}' has no ${relations.map(nameOf).join(' or ')}`;
  throw new StarloomError({ message, hint: hint ?? `build it with --target ${target}` });
}

function nodeNamed({ nodes, project }: Manifest, name: string): BuildNode {
  const all = [...nodes.values()].filter(makesRelation);
  const namesOf = ({ uniqueId, name: own, packageName, model }: BuildNode): string[] => {
    const versioned = uniqueId.split('.').slice(2).join('.');
    const names = model?.version === model?.latestVersion ? [own, versioned] : [versioned];
    return [uniqueId, ...names, ...names.map((each) => `${packageName}.${each}`)];
  };
  const found = all.filter((node) => namesOf(node).includes(name));
  const node = found.find(({ packageName }) => packageName === project.root.name) ?? found[0];
  if (node) return node;
  const hint = didYouMean(
    name,
    all.map((each) => each.name),
  );
  throw new StarloomError({ message: `no model, seed or snapshot named '${name}' has a table or a view`, hint });
}

/** A text that is the same for two targets that one connection can serve. */
function addressOf({ driver, settings, file }: Warehouse): string {
  const elsewhere = settings.entries().filter(([key]) => key !== 'schema' && (key !== 'path' || file === undefined));
  return toRepr([driver.type, file ?? null, ...elsewhere.flat()]);
}

function nameOf({ schema, identifier }: RelationName): string {
  return `${schema}.${identifier}`;
}
