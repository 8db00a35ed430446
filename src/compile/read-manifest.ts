import type { Problems } from '../errors/index.js';
import type { Project } from '../project/index.js';
import type { Dict } from '../template/index.js';
import type { Warehouse } from '../warehouse/index.js';
import { withAutoSettled } from './auto.js';
import { type CacheOptions, ParseCache } from './cache/parse-cache.js';
import { changePolicy } from './context/relation.js';
import { NodeLookup } from './lookup.js';
import { MacroRegistry } from './macros/registry.js';
import type { Group, Node } from './nodes.js';
import { checkGroups } from './parse/access.js';
import { readExposure } from './parse/declared/exposures.js';
import { readGroups } from './parse/declared/groups.js';
import { readSemanticLayer } from './parse/declared/semantic-layer.js';
import { readUnitTest } from './parse/declared/unit-tests.js';
import { warnOfDeprecations } from './parse/deprecation.js';
import { describedBy } from './parse/described.js';
import type { DocBlock } from './parse/docs.js';
import { readFunctions } from './parse/functions.js';
import { testsOfNode } from './parse/generic-tests.js';
import { link } from './parse/link.js';
import { readMacroProperties } from './parse/macro-properties.js';
import { readModels } from './parse/models.js';
import { readAnalyses, readRunHooks, readSingularTests } from './parse/other-sql.js';
import { createParser, type Parser } from './parse/parser.js';
import { Properties } from './parse/properties.js';
import { readSeeds, withoutUnnamedSeeds } from './parse/seeds.js';
import { readSnapshots } from './parse/snapshots.js';
import { sourceEntries } from './parse/source-overrides.js';
import { readSource } from './parse/sources.js';
import { withRules } from './rules/stages.js';
import { withStars } from './star/stars.js';
import type { Workspace } from './workspace.js';

/** Reports every mistake to `problems`. With any, the manifest is good only for finding more. */
export function readManifest(
  project: Project,
  warehouse: Warehouse,
  problems: Problems,
  caching?: CacheOptions,
): Manifest {
  const workspace: Workspace = {
    project,
    warehouse,
    dialect: warehouse.driver.dialect,
    quoting: changePolicy(undefined, project.root.settings.get('quoting')?.dict() ?? null),
    macros: new MacroRegistry(project, warehouse.driver, problems),
  };
  const cache = caching && ParseCache.of(project, warehouse, caching, problems);
  const parser = createParser({ ...workspace, project: cache?.watch.project ?? project }, problems);
  const properties = new Properties(parser);
  const groups = readGroups(parser, properties);
  const parsed = readNodes(parser, properties, cache);
  parser.configs.warnOfUnusedPaths(parsed);
  const linked = link(parser, withRules(parser, parsed));
  checkGroups(parser, linked.nodes.values(), groups);
  warnOfDeprecations(linked.nodes, project.basis.invocation.startedAt, problems);
  const manifest = {
    ...workspace,
    ...linked,
    lookup: new NodeLookup(linked.nodes.values(), project),
    groups,
    macroProperties: readMacroProperties(parser, properties),
    docs: parser.docs.all(),
    readsDataDate: project.readsDataDate || parser.namer.readsDataDate,
    cache,
  };
  // Last, since the entries of macros are claimed last.
  properties.reportTwins(parsed);
  return withAutoSettled(manifest, problems);
}

function readNodes(parser: Parser, properties: Properties, cache: ParseCache | undefined): Node[] {
  const { problems, workspace } = parser;
  const selects = [...readModels(parser, properties, cache), ...readSnapshots(parser, properties)];
  const built = withStars(parser, properties, [...selects, ...readSeeds(parser, properties, selects)]);
  const nodes: Node[] = [
    ...built,
    ...readSingularTests(parser, properties),
    ...readAnalyses(parser, properties),
    ...readFunctions(parser, properties),
    ...[...workspace.project.packages.values()].flatMap(
      (each) => problems.attempt(() => readRunHooks(parser, each)) ?? [],
    ),
    ...properties.readEach(sourceEntries(parser, properties), (entry) => readSource(parser, entry)),
    ...properties.readEach(properties.in('exposures'), (entry) => readExposure(parser, entry)),
    ...readSemanticLayer(parser, properties),
    ...properties.readEach(properties.in('unit_tests'), (entry) => readUnitTest(parser, entry, built)),
  ];
  const strays = (['models', 'seeds', 'snapshots'] as const).flatMap((section) => properties.reportUnclaimed(section));
  for (const section of ['analyses', 'data_tests', 'functions'] as const) properties.reportUnclaimed(section);
  // dbt still runs the tests of an entry that stands in the wrong section, such as a seed's under `models`.
  const strayTests = strays
    .filter((entry) => !parser.isStrict(entry.packageName))
    .flatMap((entry) => {
      const uniqueId = nodes.find((node) => node.name === entry.name)?.uniqueId ?? null;
      return testsOfNode(parser, { name: entry.name, uniqueId }, describedBy(parser, entry));
    });
  return withoutUnnamedSeeds(parser, [...nodes, ...strayTests]);
}
