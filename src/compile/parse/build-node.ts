import { type Place, StarloomError } from '../../errors/index.js';
import { type PackageFile, parseInline } from '../../project/index.js';
import { deepCopy, hasTemplateSyntax } from '../../template/index.js';
import type { Config } from '../config/config.js';
import type { Setting } from '../config/setting.js';
import { headerTemplate } from '../context/run-config.js';
import { atUsersLine } from '../macros/built-in.js';
import {
  type BuildNode,
  type Code,
  type ColumnSpec,
  type Dependencies,
  type Description,
  type GenericTest,
  type Identity,
  type ModelDetails,
  NO_DEPENDENCIES,
  NO_DESCRIPTION,
  NONE,
} from '../nodes.js';
import { ParseScope } from './parse-scope.js';
import type { Parser } from './parser.js';
import { distinctColumns } from './properties/columns.js';
import { type Entry, patchPath } from './properties/properties.js';

/** What is known of a node before its SQL is read. */
export interface Draft {
  readonly identity: Identity;
  readonly resourceType: BuildNode['resourceType'];
  readonly code: Code;
  readonly file?: PackageFile | undefined;
  readonly entry?: Entry | undefined;
  readonly description?: Description | undefined;
  readonly columns?: readonly ColumnSpec[];
  readonly tags?: readonly string[] | undefined;
  readonly model?: ModelDetails;
  readonly genericTest?: GenericTest;
  /** From YAML. `config()` in the SQL wins over them. */
  readonly settings?: readonly Setting[];
  /** These win over `config()`. */
  readonly finalSettings?: readonly Setting[];
  readonly readsDataDate?: boolean;
  /** Finds its dependencies, in place of a plain render of its code. */
  readonly read?: (scope: ParseScope) => void;
}

/** What reading a draft's templates adds to it. */
export interface Findings extends Pick<BuildNode, 'dependencies' | 'relation'> {
  readonly settings: readonly Setting[];
}

/** A node is completed in place, since a copy at each step is slow in a large project. */
type Unfinished = { -readonly [Key in keyof BuildNode]: BuildNode[Key] };

/** Runs a step that renders templates, and reports its mistakes at the user's own line. */
function attemptAt<T>({ problems }: Parser, place: Place, step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    for (const diagnostic of error.diagnostics) problems.error(atUsersLine(diagnostic, place));
    return undefined;
  }
}

/**
 * Always gives a node, also for a faulty draft: else each `ref()` to it would be reported as a further mistake.
 * `known` is what a render of its code would find, where that is known without one.
 */
export function readBuildNode(parser: Parser, draft: Draft, known?: Dependencies): BuildNode {
  const { identity, entry } = draft;
  const relation = parser.namer.provisional(identity.name);
  const node = nodeOf(parser, draft, { settings: NONE, dependencies: NO_DEPENDENCIES, relation });
  const dependencies = (!node.config.hasHooks && !lateHeader(node.config) && known) || render(parser, draft, node);
  node.relation = attemptAt(parser, identity.place, () => parser.namer.name(node)) ?? relation;
  const readsDataDate = entry?.readsDataDate || draft.readsDataDate;
  node.dependencies = readsDataDate ? { ...dependencies, readsDataDate } : dependencies;
  return node;
}

export function nodeOf(parser: Parser, draft: Draft, { settings, dependencies, relation }: Findings): Unfinished {
  const { identity, resourceType, code, entry } = draft;
  const { packageName, fqn, place } = identity;
  const { description, docBlocks, descriptionFaults } = draft.description ?? NO_DESCRIPTION;
  const config = configOf(parser, draft, settings);
  return {
    uniqueId: identity.uniqueId,
    name: identity.name,
    packageName,
    fqn,
    path: identity.path,
    originalPath: identity.originalPath,
    place,
    description,
    docBlocks,
    descriptionFaults,
    resourceType,
    code,
    file: draft.file,
    properties: entry?.yaml,
    patchPath: patchPath(entry),
    columns: draft.columns ? distinctColumns(draft.columns) : NONE,
    model: draft.model,
    genericTest: draft.genericTest,
    relation,
    config,
    tags: tagsOf(draft, config),
    dependencies,
    parents: NONE,
  };
}

/** Reads the node's code and hooks, and gives it the configs that the code sets. */
function render(parser: Parser, draft: Draft, node: Unfinished): Dependencies {
  const { packageName, place } = node;
  const scope = new ParseScope(parser.projectContext, packageName, node, place);
  attemptAt(parser, place, () => (draft.read ? draft.read(scope) : scope.read(node.code.template())));
  const settings = scope.settings.length ? attemptAt(parser, place, () => scope.settings.map(detached)) : undefined;
  const config = settings ? configOf(parser, draft, settings) : node.config;
  for (const hook of config.hasHooks ? [...config.hooks('pre-hook'), ...config.hooks('post-hook')] : NONE) {
    if (hasTemplateSyntax(hook.sql)) attemptAt(parser, hook.place, () => scope.read(parseInline(hook.sql, hook.place)));
  }
  const header = lateHeader(config);
  if (header) {
    const at = config.placeOf('sql_header') ?? place;
    attemptAt(parser, at, () => scope.read(parseInline(header, at)));
  }
  if (parser.isStrict(packageName) && parser.projectContext.macros.isComplete && config.values.enabled) {
    for (const diagnostic of scope.unknownCalls()) parser.problems.error(atUsersLine(diagnostic, place));
  }
  if (config !== node.config) node.tags = tagsOf(draft, config);
  node.config = config;
  return scope.dependencies;
}

/** Its value may be a var's own list or dict, which a later template may change. */
function detached(setting: Setting): Setting {
  const { key, value, place } = setting;
  return typeof value === 'object' ? { key, value: deepCopy(value), place } : setting;
}

/** A `sql_header` that is no text is reported when the node runs. */
function lateHeader(config: Config): string | undefined {
  return typeof config.get('sql_header') === 'string' ? headerTemplate(config) : undefined;
}

function configOf({ configs }: Parser, draft: Draft, inline: readonly Setting[]): Config {
  const { identity, resourceType, settings = NONE, finalSettings = NONE } = draft;
  const own = (settings as readonly Setting[]).concat(inline, finalSettings);
  return configs.configFor({ resourceType, packageName: identity.packageName, fqn: identity.fqn }, own);
}

function tagsOf({ tags }: Draft, config: Config): readonly string[] {
  return tags?.length || config.isGiven('tags') ? [...new Set([...(tags ?? []), ...config.values.tags])] : NONE;
}
