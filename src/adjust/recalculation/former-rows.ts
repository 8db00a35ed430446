import {
  type BuildNode,
  type Compiler,
  isBuildNode,
  isEphemeral,
  type Node,
  wholeLoadOf,
} from '../../compile/index.js';
import { type Build, Lookups, wholeSelect } from '../../materialize/index.js';
import type { MakeScratch, Session } from '../../session/index.js';
import { enclosed, findColumn, sql } from '../../sql/index.js';
import { evaluate, writeBack } from '../rules/evaluate.js';
import { withMarks } from '../rules/view-select.js';
import { keepsHistory, placeOfRules } from '../stages.js';
import type { Ledger, Upstream } from '../trail/ledger.js';
import { Originals } from '../trail/originals.js';
import { storedRules } from '../trail/trail.js';

/**
 * What a node's select would give from today's inputs if the rules upstream were still those of `earlier`.
 * Only scratch tables are written. A stored row that this gives, and today's select does not, has gone by a rule.
 */
export async function formerRows(
  build: Build,
  ledger: Ledger,
  earlier: Upstream,
  scratch: MakeScratch,
): Promise<string> {
  const { session, node, scope } = build;
  const { manifest } = scope.compiler;
  let { binding } = scope.compiler;
  const differs = new Map<Node, boolean>();
  const selected = (each: BuildNode): Promise<string> =>
    selectedRows(scope.compiler.boundBy(binding), session, each, scratch);

  const visitParents = async ({ parents }: Node): Promise<boolean> => {
    let isAny = false;
    for (const parent of parents.flatMap((id) => manifest.nodes.get(id) ?? [])) {
      if (!differs.has(parent)) differs.set(parent, isBuildNode(parent) && (await visit(parent)));
      isAny ||= differs.get(parent) ?? false;
    }
    return isAny;
  };
  const visit = async (each: BuildNode): Promise<boolean> => {
    // Its earlier rows are still in it.
    if (keepsHistory(each)) return false;
    const hasOtherInputs = await visitParents(each);
    const versions = earlier.rules[each.uniqueId] ?? [];
    const state = ledger.stateOf(each);
    if (!hasOtherInputs && String(versions) === String(state?.rules ?? [])) return false;
    if (isEphemeral(each) && !versions.length) return hasOtherInputs;
    const isStored = !hasOtherInputs && placeOfRules(each, manifest) === 'table';
    const rows = isStored
      ? await new Originals(session, each).unadjustedCopy(state, 'true', scratch)
      : await selected(each);
    const rules = await storedRules(session, each, versions);
    const source = { session, node: each, rows, scope: 'true', scratch };
    if (rules.length) await writeBack(source, rows, await evaluate(source, rules, { checksKeys: false }));
    binding = binding.withNodes([[each.uniqueId, session.scratchName(rows)]]);
    return true;
  };
  await visitParents(node);
  return selected(node);
}

/** With its keys looked up, and the columns and types of its table. One that Starloom adds as it writes is null. */
async function selectedRows(
  compiler: Compiler,
  session: Session,
  given: BuildNode,
  scratch: MakeScratch,
): Promise<string> {
  const { dialect } = session;
  const node = wholeLoadOf(given);
  const scope = compiler.scopeFor(node, session);
  const rendered = await wholeSelect({
    node,
    scope,
    session,
    dialect,
    select: (await compiler.compile(node, scope)).sql,
  });
  const marked = await withMarks(rendered);
  const select = node.star ? await (await Lookups.of(rendered, node.star.lookups)).keyed(marked) : marked;
  if (isEphemeral(node) || !(await session.find(node.relation))) return scratch(select);
  const columns = await session.describe(select);
  const cells = (await session.describe(`select * from ${dialect.qualified(node.relation)}`)).map(({ name, type }) => {
    const own = findColumn(columns, name);
    const value = own ? dialect.identifier(own.name) : 'null';
    return `${own?.type === type ? value : `cast(${value} as ${type})`} as ${dialect.identifier(name)}`;
  });
  return scratch(sql`select ${cells.join(', ')} from ${enclosed(select)} as former`);
}
