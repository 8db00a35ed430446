import { describePlace, Problems } from '../../errors/index.js';
import { relationKey } from '../../sql/index.js';
import { isReferable, makesRelation, type Node } from '../nodes.js';
import { type Draft, readBuildNode } from './build-node.js';
import type { Parser } from './parser.js';
import type { Entry } from './properties/properties.js';

/**
 * Gives each draft its entry. Where files share a name, YAML describes the one that is enabled:
 * that is also how a project's own seed, put in place of a package's, gets the package's column types.
 */
export function withEntries(
  parser: Parser,
  drafts: readonly Draft[],
  claim: (draft: Draft) => Entry | undefined,
): Map<Draft, Entry | undefined> {
  const entries = new Map(drafts.map((draft) => [draft, claim(draft)]));
  const byName = new Map<string, Draft[]>();
  for (const draft of drafts) byName.get(draft.identity.name)?.push(draft) ?? byName.set(draft.identity.name, [draft]);
  for (const namesakes of byName.values()) {
    if (namesakes.length > 1 && namesakes.some((draft) => entries.get(draft))) shareOut(parser, namesakes, entries);
  }
  return entries;
}

function shareOut(parser: Parser, namesakes: readonly Draft[], entries: Map<Draft, Entry | undefined>): void {
  const quiet = { ...parser, problems: new Problems() };
  const enabled = namesakes.filter((draft) => readBuildNode(quiet, draft).config.values.enabled);
  for (const entry of new Set(namesakes.flatMap((draft) => entries.get(draft) ?? []))) {
    const holders = namesakes.filter((draft) => entries.get(draft) === entry);
    const standIn =
      enabled.length === 1 && !entry.yaml.get('versions') ? enabled.find((each) => !entries.get(each)) : undefined;
    const chosen = holders.find((draft) => enabled.includes(draft)) ?? standIn;
    const switchedOn = quiet.problems.attempt(() => entry.yaml.get('config')?.get('enabled'));
    if (!chosen && holders.length > 1 && switchedOn?.toValue() === true) {
      const message = `${holders.length} disabled files are named '${entry.name}', so this cannot say which to enable`;
      parser.problems.error({ message, place: switchedOn.place, hint: 'enable one in its SQL or in the project file' });
    }
    for (const draft of holders) entries.delete(draft);
    for (const draft of chosen ? [chosen] : holders.slice(0, 1)) entries.set(draft, entry);
  }
}

/** Reports and leaves out each node that has an earlier one's id, and reports those that share a name or a relation. */
export function withoutDuplicates(parser: Parser, nodes: readonly Node[]): Node[] {
  const { problems, projectContext } = parser;
  const byId = new Map<string, Node>();
  const byName = new Map<string, Node>();
  const byRelation = new Map<string, Node>();
  const isVersioned = (node: Node): boolean => isReferable(node) && (node.model?.version ?? null) !== null;
  return nodes.filter((node) => {
    const { name, packageName, place } = node;
    const key = `${packageName}.${name}`;
    const namesake = isReferable(node) ? byName.get(key) : undefined;
    const duplicate =
      byId.get(node.uniqueId) ?? (namesake && isVersioned(namesake) && isVersioned(node) ? undefined : namesake);
    if (duplicate) {
      const message = `the name '${name}' is already taken at ${describePlace(duplicate.place)}`;
      const diagnostic = { message, place, hint: 'rename or remove one of them' };
      // dbt lets a model, a seed and a snapshot share a name, though `ref()` cannot tell them apart.
      const isTolerated =
        duplicate.resourceType !== node.resourceType &&
        !isVersioned(duplicate) &&
        !projectContext.project.flag('require_unique_project_resource_names');
      if (!isTolerated || parser.isStrict(packageName)) {
        problems.error(diagnostic);
        return false;
      }
      problems.warn({ event: 'DuplicateNameDistinctNodeTypesDeprecation', ...diagnostic });
    }
    byId.set(node.uniqueId, node);
    if (isReferable(node)) byName.set(key, node);
    if (!makesRelation(node)) return true;
    const stored = relationKey(node.relation);
    const rival = byRelation.get(stored);
    if (rival) {
      const relation = projectContext.dialect.qualified(node.relation);
      const message = `'${name}' would overwrite ${relation}, which ${describePlace(rival.place)} builds`;
      problems.error({ message, place, hint: "give one of them another 'alias' or 'schema'" });
    }
    byRelation.set(stored, node);
    return true;
  });
}
