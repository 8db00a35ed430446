import { Adjuster, checkRules, type Ledger } from '../../adjust/index.js';
import {
  areSameRules,
  type BuildNode,
  Compiler,
  fileSourcesOf,
  isEphemeral,
  isReferable,
  type Rule,
  rulesInForce,
} from '../../compile/index.js';
import { Problems, StarloomError } from '../../errors/index.js';
import { findNode } from '../../lineage/index.js';
import { defineForNow, findMissingParents } from '../../run/index.js';
import { schemaOf, type Variant } from '../../scenario/index.js';
import type { Session } from '../../session/index.js';
import type { Column } from '../../sql/index.js';
import type { OpenProject } from '../../workspace/index.js';
import { parentsOfEachDate } from '../adjust/apply.js';

/** No scenario can have this name, so no `scenario drop NAME` means its schema. */
const CONTROL = '(control)';

/** A variant, and the nodes to build for it. */
export interface Plan extends Variant {
  readonly nodes: readonly BuildNode[];
  /** A control has the base's own rules, and shows what building the nodes again does by itself. */
  readonly isControl: boolean;
}

/** The rules that the base's rows have, by unique id. */
export type Applied = ReadonlyMap<string, readonly Rule[]>;

export function nodeNamed({ manifest }: OpenProject, name: string): BuildNode {
  const { node } = findNode(manifest, name);
  if (isReferable(node)) return node;
  throw new StarloomError(`'${name}' is a source, and a scenario changes none`);
}

/** Throws, before anything is written, unless the base has what the variant reads and its rules fit their stages. */
export async function planOf(project: OpenProject, session: Session, ledger: Ledger, variant: Variant): Promise<Plan> {
  const { manifest, dag, setup } = project;
  const stale = new Adjuster(new Compiler(manifest, []), dag, ledger, { rulesOf: variant.rulesOf }).outOfLine();
  const nodes = [...new Set([...stale, ...parentsOfEachDate(project, stale)])];
  const selected = new Set(nodes.map(({ uniqueId }) => uniqueId));
  const [missing] = (await findMissingParents(dag, session, { selected, excluded: new Set(), withTests: false })).nodes;
  if (missing) throw notBuilt(missing.name);

  const problems = new Problems();
  for (const node of nodes) {
    const rules = variant.rulesOf(node, setup.dates.end);
    const columns = rules.length ? await columnsOf(project, session, node) : undefined;
    if (columns) problems.attempt(() => checkRules(session.dialect, { ...node, rules }, columns, setup.dates.end));
  }
  problems.throwIfAny();
  return { ...variant, nodes, isControl: false };
}

export function notBuilt(name: string): StarloomError {
  const message = `'${name}' is not built, and a scenario starts from the base`;
  return new StarloomError({ message, hint: "run 'starloom build' first" });
}

/** Undefined for a node that the base lacks, whose rules are checked when it is reached. */
async function columnsOf(project: OpenProject, session: Session, node: BuildNode): Promise<Column[] | undefined> {
  const { manifest, dag, passOptions, options } = project;
  if (await session.find(node.relation))
    return session.describe(`select * from ${session.dialect.qualified(node.relation)}`);
  if (!isEphemeral(node)) return undefined;
  return project.pool.sandbox(async (held) => {
    const compiler = new Compiler(manifest, [], passOptions);
    await defineForNow({ manifest, signal: options.signal }, held, fileSourcesOf(node, dag.nodes));
    return held.describe((await compiler.compile(node, compiler.scopeFor(node, held))).sql);
  });
}

/** For the nodes that these plans build on the way to the model. Undefined if none reaches it. */
export function controlOf(
  project: OpenProject,
  plans: readonly Plan[],
  model: BuildNode,
  applied: Applied,
): Plan | undefined {
  const { manifest, dag, setup } = project;
  const line = new Set([model.uniqueId, ...dag.ancestors([model.uniqueId])]);
  const built = new Set(plans.flatMap(({ nodes }) => (nodes.includes(model) ? nodes : [])));
  if (!built.size) return undefined;
  return {
    name: CONTROL,
    at: undefined,
    schema: schemaOf(manifest, CONTROL),
    nodes: [...built].filter(({ uniqueId }) => line.has(uniqueId)),
    isControl: true,
    rulesOf({ uniqueId, rules }, date) {
      const stored = applied.get(uniqueId) ?? [];
      // A stage that is in line has had, on each date of a range, the rules of that date.
      return areSameRules(stored, rulesInForce(rules, setup.dates.end)) ? rulesInForce(rules, date) : stored;
    },
  };
}
