import { stateMethods } from '../baseline/index.js';
import { isBuildNode, type Node, type ResourceType } from '../compile/index.js';
import { didYouMean, Problems, StarloomError } from '../errors/index.js';
import {
  INDIRECT_SELECTIONS,
  NamedSelectors,
  parseSelector,
  RESOURCE_TYPES,
  type Selector,
  select,
} from '../graph/index.js';
import type { OpenProject } from './open-project.js';

export interface Selected {
  /** In the order of their ids. */
  readonly nodes: readonly Node[];
  /** The nodes that were left out by name or by type. */
  readonly excluded: ReadonlySet<string>;
}

/** The nodes that a command's flags select, among the `types` that it can work on. */
export function selectNodes(
  project: OpenProject,
  types: readonly ResourceType[],
  defaultTypes: readonly ResourceType[] = types,
): Selected {
  const { dag, manifest, call, options, baseline, artifacts } = project;
  const { name, file } = manifest.project.root;
  const indirect = options.indirectSelection ?? 'eager';
  checkChoice(indirect, INDIRECT_SELECTIONS, '--indirect-selection');
  const methods = stateMethods(manifest, baseline, artifacts.path);
  const selection = select(dag, selectorOf(project), {
    project: { name, directory: file.directory },
    // Tests come along only where the command has a use for them.
    indirect: types.includes('test') || types.includes('unit_test') ? indirect : 'empty',
    methods,
  });

  const problems = new Problems();
  for (const { isLikelyTypo, ...miss } of selection.misses) {
    if (isLikelyTypo && file.policy.isStrict) problems.error(miss);
    else problems.warn({ event: 'NoNodesForSelectionCriteria', ...miss });
  }
  call.report(problems);

  const expand = (names: readonly string[] = []): string[] =>
    names.flatMap((each) =>
      each === 'all' ? types : each === 'default' ? defaultTypes : checkChoice(each, RESOURCE_TYPES, '--resource-type'),
    );
  const asked = expand(options.resourceTypes);
  const refused = expand(options.excludeResourceTypes);
  const isRefused = ({ resourceType }: Node): boolean =>
    refused.includes(resourceType) || (asked.length > 0 && !asked.includes(resourceType));
  const candidates = asked.length ? types : defaultTypes;
  const nodes = [...selection.ids].sort().map((id) => dag.get(id));
  return {
    nodes: nodes.filter((node) => candidates.includes(node.resourceType) && !isRefused(node)),
    excluded: new Set([
      ...selection.excluded,
      ...[...dag.nodes.values()].filter(isRefused).map((node) => node.uniqueId),
    ]),
  };
}

/** dbt passes over a file with nothing in it. */
export function hasContent(node: Node): boolean {
  return !isBuildNode(node) || node.resourceType === 'seed' || node.code.raw.trim() !== '';
}

export function warnIfNone({ call }: OpenProject, nodes: readonly Node[]): void {
  if (!nodes.length)
    call.warn({ event: 'NothingToDo', message: `the selection holds nothing for '${call.command}' to do` });
}

export function checkChoice<Choice extends string>(value: string, choices: readonly Choice[], flag: string): Choice {
  const choice = choices.find((each) => each === value);
  if (choice !== undefined) return choice;
  const message = `${flag} takes one of ${choices.join(', ')}, not '${value}'`;
  throw new StarloomError({ message, hint: didYouMean(value, choices) });
}

function selectorOf({ manifest, options }: OpenProject): Selector {
  const [included, excluded] = [[options.select ?? []].flat(), [options.exclude ?? []].flat()];
  const named = new NamedSelectors(manifest.project.selectors);
  const hasTerms = included.length > 0 || excluded.length > 0;
  if (options.selector === undefined) return (!hasTerms && named.byDefault) || parseSelector(included, excluded);
  if (hasTerms) {
    const message = '--select and --exclude have no effect beside --selector';
    manifest.project.basis.invocation.warn({ event: 'SelectExcludeIgnoredWithSelectorWarning', message });
  }
  return named.get(options.selector);
}
