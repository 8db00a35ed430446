import { describePlace, type Place, type StarloomError } from '../../errors/index.js';
import { switchedOff } from '../config/setting.js';
import { NodeLookup } from '../lookup.js';
import type { Linked } from '../manifest.js';
import { isBuildNode, NONE, type Node } from '../nodes.js';
import { completeSemanticLayer } from './declared/semantic-layer.js';
import { withoutDuplicates } from './duplicates.js';
import { checkAccess } from './models/access.js';
import { type Parser, reportSlip } from './parser.js';

const NAMED_KINDS = ['metric', 'function'] as const;

type Lookups = Record<'enabled' | 'disabled', NodeLookup>;

/** Resolves every node's references. */
export function link(parser: Parser, parsed: readonly Node[]): Linked {
  const { projectContext, problems } = parser;
  const disabled = parsed.filter((node) => !node.config.values.enabled);
  const enabled = withoutDuplicates(
    parser,
    parsed.filter((node) => node.config.values.enabled),
  );
  const lookups = {
    enabled: new NodeLookup(enabled, projectContext.project),
    disabled: new NodeLookup(disabled, projectContext.project),
  };
  const nodes = new Map<string, Node>();
  const idleTests: Node[] = [];
  for (const node of enabled) {
    checkName(parser, node);
    reportDeferred(parser, node);
    if (node.resourceType === 'seed') checkSeedHooks(parser, node);
    const { parents, lacksParent } = parentsOf(parser, node, lookups);
    if (lacksParent && node.resourceType === 'test') {
      idleTests.push({ ...node, parents, config: node.config.with([switchedOff(node.place)], problems) });
    } else {
      // In place, since the parse cache knows a node by its identity.
      (node as { parents: readonly string[] }).parents = parents;
      nodes.set(node.uniqueId, node);
    }
  }
  completeSemanticLayer(nodes, projectContext);
  return { nodes, disabled, idleTests };
}

function checkName({ problems, projectContext }: Parser, node: Node): void {
  if (!node.name.includes(' ') || !isBuildNode(node)) return;
  const diagnostic = { message: `the name '${node.name}' holds a space`, place: node.place, hint: 'use underscores' };
  if (projectContext.project.flag('require_resource_names_without_spaces') ?? true) problems.error(diagnostic);
  else problems.warn({ event: 'ResourceNamesWithSpacesDeprecation', ...diagnostic });
}

/** What is wrong with a node, and matters only now that it is known to be enabled. */
function reportDeferred({ problems }: Parser, node: Node): void {
  for (const warning of node.config.warnings()) problems.warn(warning);
  // dbt never renders the descriptions of these.
  if (node.resourceType === 'unit_test' || node.resourceType === 'function') return;
  for (const fault of node.descriptionFaults ?? NONE) problems.error(fault);
  for (const column of 'columns' in node ? node.columns : NONE) {
    for (const fault of column.descriptionFaults ?? NONE) problems.error(fault);
  }
}

/** dbt's manifest gives a seed no parents, so the tools that read it could not order one that had some. */
function checkSeedHooks({ problems, isStrict }: Parser, { name, packageName, dependencies, place }: Node): void {
  const call = dependencies.refs[0] ?? dependencies.sources[0] ?? dependencies.metrics[0];
  if (!call || isStrict(packageName)) return;
  problems.error({
    message: `a hook of the seed '${name}' refers to another node, which a dbt project does not allow`,
    place: call.place ?? place,
    hint: "use 'this' for the seed itself, or move the hook to a model",
  });
}

function parentsOf(
  parser: Parser,
  node: Node,
  { enabled, disabled }: Lookups,
): { parents: string[]; lacksParent: boolean } {
  const { packageName, dependencies } = node;
  const parents = new Set(node.parents);
  let lacksParent = false;
  const add = (
    name: string,
    at: Place | undefined,
    find: (lookup: NodeLookup) => Node | undefined,
    missing: () => StarloomError,
  ): void => {
    const place = at ?? node.place;
    parser.problems.attempt(() => {
      const parent = find(enabled);
      if (parent) {
        parents.add(parent.uniqueId);
        return checkAccess(parser, node, parent, place);
      }
      lacksParent = true;
      if (!parser.unread.mentions(name)) reportMissing(parser, node, place, find(disabled) ?? missing());
    }, place);
  };
  for (const each of dependencies.sources) {
    add(
      each.source,
      each.place,
      (lookup) => lookup.source(each, packageName),
      () => enabled.missingSource(each),
    );
  }
  for (const each of dependencies.refs) {
    add(
      each.name,
      each.place,
      (lookup) => lookup.ref(each, packageName),
      () => enabled.missingRef(each),
    );
  }
  for (const kind of dependencies.metrics.length || dependencies.functions.length ? NAMED_KINDS : NONE) {
    for (const each of dependencies[`${kind}s`]) {
      add(
        each.name,
        each.place,
        (lookup) => lookup.named(kind, each, packageName),
        () => enabled.missingNamed(kind, each),
      );
    }
  }
  return { parents: [...parents], lacksParent };
}

/** `cause` is the disabled node that was meant, or else why there is none. */
function reportMissing(parser: Parser, node: Node, place: Place, cause: Node | StarloomError): void {
  const isTest = node.resourceType === 'test';
  if (cause instanceof Error) {
    const diagnostic = { message: '', ...cause.diagnostics[0], place };
    if (isTest) reportSlip(parser, node.packageName, 'NodeNotFoundOrDisabled', diagnostic);
    else parser.problems.error(diagnostic);
  } else if (!isTest) {
    const where = describePlace(cause.config.placeOf('enabled') ?? cause.place);
    parser.problems.error({ message: `'${cause.name}' is disabled`, place, hint: `see ${where}` });
  }
}
