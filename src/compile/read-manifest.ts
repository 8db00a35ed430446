import type { Problems } from '../errors/index.js';
import type { Project } from '../project/index.js';
import type { Warehouse } from '../warehouse/index.js';
import { withAutoSettled } from './auto.js';
import { type CacheOptions, ParseCache } from './cache/parse-cache.js';
import { changePolicy } from './context/relation.js';
import { NodeLookup } from './lookup.js';
import { MacroRegistry } from './macros/registry.js';
import type { Manifest } from './manifest.js';
import type { Node } from './nodes.js';
import { readExposure } from './parse/declared/exposures.js';
import { readGroups } from './parse/declared/groups.js';
import { readSemanticLayer } from './parse/declared/semantic-layer.js';
import { readUnitTest } from './parse/declared/unit-tests.js';
import { readFunctions } from './parse/functions.js';
import { link } from './parse/link.js';
import { checkGroups } from './parse/models/access.js';
import { warnOfDeprecations } from './parse/models/deprecation.js';
import { readModels } from './parse/models/models.js';
import { readAnalyses, readRunHooks, readSingularTests } from './parse/other-sql.js';
import { createParser, type Parser } from './parse/parser.js';
import { describedBy } from './parse/properties/described.js';
import { readMacroProperties } from './parse/properties/macro-properties.js';
import { Properties } from './parse/properties/properties.js';
import { readSeeds, withoutUnnamedSeeds } from './parse/seeds.js';
import { readSnapshots } from './parse/snapshots.js';
import { sourceEntries } from './parse/sources/source-overrides.js';
import { readSource } from './parse/sources/sources.js';
import { testsOfNode } from './parse/tests/generic-tests.js';
import type { ProjectContext } from './project-context.js';
import { withRules } from './rules/stages.js';
import { withStars } from './star/stars.js';

/** Reports every mistake to `problems`. With any, the manifest is good only for finding more. */
export function readManifest(
  project: Project,
  warehouse: Warehouse,
  problems: Problems,
  caching?: CacheOptions,
): Manifest {
  const projectContext: ProjectContext = {
    project,
    warehouse,
    dialect: warehouse.driver.dialect,
    quoting: changePolicy(undefined, project.root.settings.get('quoting')?.dict() ?? null),
    macros: new MacroRegistry(project, warehouse.driver, problems),
  };
  const cache = caching && ParseCache.of(project, warehouse, caching, problems);
  const parser = createParser({ ...projectContext, project: cache?.watch.project ?? project }, problems);
  const properties = new Properties(parser);
  const groups = readGroups(parser, properties);
  const parsed = readNodes(parser, properties, cache);
  parser.configs.warnOfUnusedPaths(parsed);
  const linked = link(parser, withRules(parser, parsed));
  checkGroups(parser, linked.nodes.values(), groups);
  warnOfDeprecations(linked.nodes, project.basis.invocation.startedAt, problems);
  const manifest = {
    ...projectContext,
    ...linked,
    lookup: new NodeLookup(linked.nodes.values(), project),
    groups,
    macroProperties: readMacroProperties(parser, properties),
    docs: parser.docs.all(),
    readsDataDate: project.readsDataDate || parser.namer.readsDataDate,
    cache,
  };
  // Last, since the entries of macros are claimed last.
  properties.reportDuplicates(parsed);
  return withAutoSettled(manifest, problems);
}

function readNodes(parser: Parser, properties: Properties, cache: ParseCache | undefined): Node[] {
  const { problems, projectContext } = parser;
  const selects = [...readModels(parser, properties, cache), ...readSnapshots(parser, properties)];
  const built = withStars(parser, properties, [...selects, ...readSeeds(parser, properties, selects)]);
  const nodes: Node[] = [
    ...built,
    ...readSingularTests(parser, properties),
    ...readAnalyses(parser, properties),
    ...readFunctions(parser, properties),
    ...[...projectContext.project.packages.values()].flatMap(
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
