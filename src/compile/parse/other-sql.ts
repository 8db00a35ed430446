import type { Keys } from '../../definitions/index.js';
import type { Package } from '../../project/index.js';
import type { BuildNode } from '../nodes.js';
import { readBuildNode } from './build-node.js';
import { fileCode, inlineCode } from './code.js';
import type { Parser } from './parser.js';
import { describedDrafts, fileIdentity } from './properties/described.js';
import type { Properties, Section } from './properties/properties.js';

const RUN_HOOKS = ['on-run-start', 'on-run-end'] as const;

export function readSingularTests(parser: Parser, properties: Properties): BuildNode[] {
  return readFiles(parser, properties, { resourceType: 'test', section: 'data_tests' }, (owner) => owner.singularTests);
}

export function readAnalyses(parser: Parser, properties: Properties): BuildNode[] {
  return readFiles(parser, properties, { resourceType: 'analysis', section: 'analyses' }, (owner) =>
    owner.analyses.map((file) => ({ ...file, relativePath: `analysis/${file.relativePath}` })),
  );
}

interface FileKind {
  readonly resourceType: 'test' | 'analysis' | 'function';
  readonly section: Section;
  /** The keys that only its entries take. */
  readonly keys?: Keys;
}

/** Nodes that are one file each, and have no tests. */
export function readFiles(
  parser: Parser,
  properties: Properties,
  { resourceType, section, keys }: FileKind,
  filesOf: (owner: Package) => Package['analyses'],
): BuildNode[] {
  const drafts = [...parser.projectContext.project.packages.values()].flatMap((owner) =>
    filesOf(owner).map((file) => {
      const identity = fileIdentity(resourceType, owner.name, file, { file: file.source, offset: 0 });
      return { identity, resourceType, code: fileCode(file.source), file };
    }),
  );
  return describedDrafts(parser, properties, section, drafts, keys).map((draft) => readBuildNode(parser, draft));
}

/** A package's `on-run-start` and `on-run-end` statements, each a node that is tagged with its moment. */
export function readRunHooks(parser: Parser, { name: packageName, settings, file }: Package): BuildNode[] {
  return RUN_HOOKS.flatMap((moment) =>
    (settings.get(moment)?.oneOrMany() ?? []).map((hook, index) => {
      const name = `${packageName}-${moment}-${index}`;
      const identity = {
        uniqueId: `operation.${packageName}.${name}`,
        name,
        packageName,
        fqn: [packageName, 'hooks', name],
        path: `hooks/${name}.sql`,
        originalPath: `./${file.name}`,
        place: hook.place,
      };
      const code = inlineCode(hook.text(), hook.place);
      return readBuildNode(parser, { identity, resourceType: 'operation', code, tags: [moment] });
    }),
  );
}
