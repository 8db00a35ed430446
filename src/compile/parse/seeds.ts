import { type BuildNode, isBuildNode, isReferable, type Node } from '../nodes.js';
import { type Draft, readBuildNode } from './build-node.js';
import { inlineCode } from './code.js';
import type { Parser } from './parser.js';
import { describedDrafts, fileIdentity, stemOf } from './properties/described.js';
import type { Properties } from './properties/properties.js';
import { testsOfNode } from './tests/generic-tests.js';

/**
 * The seeds of every package, each followed by its generic tests. Their files are read only when they are built.
 * A file that is not CSV is among them if its name is free, until `withoutUnnamedSeeds` has seen the whole project.
 */
export function readSeeds(parser: Parser, properties: Properties, others: readonly BuildNode[]): BuildNode[] {
  const packages = [...parser.projectContext.project.packages.values()];
  const taken = new Set(
    packages.some(({ optionalSeeds }) => optionalSeeds.length)
      ? [...others.filter(isReferable).map(({ name }) => name), ...packages.flatMap(({ seeds }) => seeds.map(stemOf))]
      : [],
  );
  const drafts = packages.flatMap(({ name, seeds, optionalSeeds }) =>
    [...seeds, ...optionalSeeds.filter((file) => !taken.has(stemOf(file)))].map((file): Draft => {
      const place = { file: { path: file.shownPath, text: '' }, offset: 0 };
      return {
        identity: fileIdentity('seed', name, file, place),
        resourceType: 'seed',
        code: inlineCode('', place),
        file,
      };
    }),
  );
  return describedDrafts(parser, properties, 'seeds', drafts).flatMap((draft) => {
    const seed = readBuildNode(parser, draft);
    return [seed, ...testsOfNode(parser, seed, draft)];
  });
}

/** Drops the seeds that are not CSV and that neither a `ref()` nor YAML names: to dbt they are stray files. */
export function withoutUnnamedSeeds({ projectContext: { project } }: Parser, nodes: Node[]): Node[] {
  const isOptional = (node: Node): boolean =>
    isBuildNode(node) && node.resourceType === 'seed' && node.file?.extension !== '.csv';
  if (!nodes.some(isOptional)) return nodes;
  const enabled = nodes.filter(({ config }) => config.values.enabled);
  const referred = new Set(enabled.flatMap(({ dependencies }) => dependencies.refs.map(({ name }) => name)));
  // A fact's aggregates are made after the seeds are read.
  for (const node of nodes) if (isReferable(node) && !isOptional(node)) referred.delete(node.name);
  const isConfigured = ({ fqn }: Node): boolean =>
    [...project.packages.values()].some(({ settings }) => {
      const below = (yaml: typeof settings | undefined, key: string): typeof yaml =>
        yaml?.content.kind === 'mapping' ? yaml.get(key) : undefined;
      return fqn.reduce(below, settings.get('seeds')) !== undefined;
    });
  const isNamed = (node: Node): boolean =>
    referred.has(node.name) || (isBuildNode(node) && node.properties !== undefined) || isConfigured(node);
  return nodes.filter((node) => !isOptional(node) || isNamed(node));
}
