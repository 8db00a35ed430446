import { isBuildNode, type Macro, type Manifest, type Node, nodeShape, reachableNames } from '../compile/index.js';
import { hasTemplateSyntax } from '../template/index.js';
import type { Baseline } from './baseline.js';
import { isSame, type Json, list, object, toManifestValue } from './json.js';
import { RenderingComparer } from './rendering.js';

export const ASPECTS = ['body', 'configs', 'persisted_descriptions', 'relation', 'macros', 'contract'] as const;
export type Aspect = (typeof ASPECTS)[number];

const NAMING_KEYS = ['database', 'schema', 'alias'];
const IGNORED_CONFIGS = [...NAMING_KEYS, 'tags', 'group', 'static_analysis'];
const TEST_CONFIGS = [
  'severity',
  'where',
  'limit',
  'fail_calc',
  'warn_if',
  'error_if',
  'store_failures',
  'store_failures_as',
];

/** What makes a node another one, beyond the aspects that have a selector of their own. */
const DEFINING_KEYS: Readonly<Record<string, readonly string[]>> = {
  model: ['access', 'latest_version', 'deprecation_date'],
  source: ['database', 'schema', 'identifier', 'quoting', 'freshness', 'loaded_at_field', 'external'],
  exposure: ['type', 'owner', 'maturity', 'url', 'description', 'label'],
  metric: ['type', 'type_params', 'filter', 'description', 'label'],
  semantic_model: ['model', 'description', 'defaults', 'entities', 'dimensions', 'measures', 'primary_entity'],
  saved_query: ['description', 'label', 'query_params'],
  unit_test: ['given', 'expect', 'overrides'],
  function: ['arguments', 'returns'],
};

/** How a project's nodes differ from those of an earlier manifest. */
export class Changes {
  readonly #rendering: RenderingComparer;
  readonly #oldMacros: Json;
  readonly #changedMacros: Set<string>;

  constructor(
    private readonly manifest: Manifest,
    private readonly baseline: Baseline,
  ) {
    this.#rendering = new RenderingComparer(manifest, baseline);
    this.#oldMacros = object(baseline.manifest.macros);
    // The built-in macros are each tool's own, so they are not compared.
    const isOwn = (packageName: unknown): boolean => manifest.project.packages.has(String(packageName));
    const now = new Map(manifest.macros.all().map((macro) => [macro.uniqueId, macro]));
    const hasChanged = (id: string): boolean => {
      const [old, macro] = [object(this.#oldMacros[id]), now.get(id)];
      return isOwn(macro?.packageName ?? old.package_name) && tidy(old.macro_sql) !== tidy(macro?.source);
    };
    this.#changedMacros = new Set([...now.keys(), ...Object.keys(this.#oldMacros)].filter(hasChanged));
  }

  /** Whether the node differs in any way, or in the one given. A new node differs in every way that it has. */
  isModified(node: Node, only?: Aspect): boolean {
    const old = this.baseline.nodes.get(node.uniqueId);
    if (!old)
      return only === 'macros'
        ? this.#macrosDiffer(node, {})
        : only === undefined || only === 'configs' || isBuildNode(node);
    const now = nodeShape(node, this.manifest, toManifestValue);
    if (only) return this.#differs(only, node, now, old);
    const parents = (shape: Json): unknown[] => list(object(shape.depends_on).nodes).toSorted();
    return (
      ['fqn', ...(DEFINING_KEYS[node.resourceType] ?? [])].some(
        (key) => !isSame(now[key], old[key]) && !this.#isUnrecorded(node, key, old),
      ) ||
      !isSame(parents(now), parents(old)) ||
      ASPECTS.some((aspect) => this.#differs(aspect, node, now, old))
    );
  }

  #differs(aspect: Aspect, node: Node, now: Json, old: Json): boolean {
    switch (aspect) {
      case 'body':
        if (!isBuildNode(node)) return this.#rendering.schemaDiffers(node.uniqueId);
        if (node.resourceType === 'seed') return !isSame(now.checksum, old.checksum);
        return (!node.genericTest && tidy(now.raw_code) !== tidy(old.raw_code)) || this.#rendering.differs(node, old);
      case 'configs':
        return this.#configsDiffer(node, now, old);
      case 'persisted_descriptions':
        return !isSame(persistedDocs(now), persistedDocs(old));
      case 'relation':
        if (this.#rendering.isSameTarget && !isSame(now.alias, old.alias)) return true;
        return NAMING_KEYS.some((key) => namingDiffers(key, now, old));
      case 'macros':
        return this.#macrosDiffer(node, old);
      case 'contract':
        return !isSame(contractOf(now), contractOf(old));
    }
  }

  /** By their rendered values, except where a config only follows the target. */
  #configsDiffer(node: Node, now: Json, old: Json): boolean {
    const [written, oldWritten] = [object(now.unrendered_config), object(old.unrendered_config)];
    const keys = node.resourceType === 'test' ? TEST_CONFIGS : Object.keys({ ...written, ...oldWritten });
    return keys.some((given) => {
      const key = given.replace(/^(pre|post)_hook$/, '$1-hook');
      if (IGNORED_CONFIGS.includes(key) || this.#isUnrecorded(node, key, old)) return false;
      if (isSame(configOf(now, key), configOf(old, key))) return false;
      const followsTarget =
        isSame(written[given], oldWritten[given]) && /\btarget\b/.test(JSON.stringify(written[given]) ?? '');
      return !followsTarget && !isCallOnTarget(given, now, old);
    });
  }

  /** dbt's manifest leaves out how a source's age is measured, where only the project file says so. */
  #isUnrecorded({ config }: Node, key: string, old: Json): boolean {
    return (
      key.startsWith('loaded_at_') && old[key] === null && config.isFromProjectFile(key) && this.#rendering.isByDbt
    );
  }

  #macrosDiffer(node: Node, old: Json): boolean {
    if (!this.#changedMacros.size || !isBuildNode(node)) return false;
    const own = this.manifest.macros.materialization(node.config.values.materialized ?? '', false);
    const used: Macro[] = reachableNames(this.manifest, node, own ? [own] : []).macros;
    // What it used before counts too, for a macro that has been removed.
    const usedBefore = new Set(list(object(old.depends_on).macros).map(String));
    for (const id of usedBefore) {
      for (const inner of list(object(object(this.#oldMacros[id]).depends_on).macros)) usedBefore.add(String(inner));
    }
    return [...used.map(({ uniqueId }) => uniqueId), ...usedBefore].some((id) => this.#changedMacros.has(id));
  }
}

function tidy(code: unknown): string | undefined {
  return typeof code === 'string'
    ? code
        .replace(/\r\n?/g, '\n')
        .replace(/^\ufeff/, '')
        .trim()
    : undefined;
}

/**
 * Under the flag `state_modified_compare_more_unrendered_values`, dbt records an argument of `config()` as the text of
 * its syntax tree, and a config from YAML as its template.
 */
const SYNTAX_TREE = /^Keyword\(key=/;

function writtenIn(shape: Json, key: string): unknown {
  return object(shape.unrendered_config)[key];
}

/** Whether dbt recorded an argument of `config()` that reads `target`, in code that is as it was. */
function isCallOnTarget(key: string, now: Json, old: Json): boolean {
  const tree = String(writtenIn(old, key));
  return SYNTAX_TREE.test(tree) && tree.includes("Name(name='target'") && tidy(now.raw_code) === tidy(old.raw_code);
}

function namingDiffers(key: string, now: Json, old: Json): boolean {
  const [written, oldWritten] = [writtenIn(now, key), writtenIn(old, key)];
  if (isSame(written, oldWritten) || isCallOnTarget(key, now, old)) return false;
  const isTemplate = (value: unknown): boolean => SYNTAX_TREE.test(String(value)) || hasTemplateSyntax(String(value));
  const onlyOursIsRendered = isTemplate(oldWritten) && !isTemplate(written);
  return !onlyOursIsRendered || !isSame(configOf(now, key), configOf(old, key));
}

/** The space around a hook's SQL depends on which tool read it. */
function configOf(shape: Json, key: string): unknown {
  const value = object(shape.config)[key];
  if (key !== 'pre-hook' && key !== 'post-hook') return value;
  return list(value).map((hook) => ({ ...object(hook), sql: tidy(object(hook).sql) }));
}

function columnsBy(shape: Json, pick: (column: Json) => unknown): Json {
  return Object.fromEntries(
    Object.entries(object(shape.columns)).map(([name, column]) => [name, pick(object(column))]),
  );
}

function persistedDocs(shape: Json): unknown {
  const { relation, columns } = object(object(shape.config).persist_docs);
  return [relation ? shape.description : null, columns ? columnsBy(shape, (column) => column.description) : null];
}

function contractOf(shape: Json): unknown {
  if (!object(shape.contract).enforced) return null;
  // dbt writes a foreign key's `to` as a relation once the model is compiled.
  const constraints = (holder: Json): unknown[] =>
    list(holder.constraints).map((each) => ({ ...object(each), to: null }));
  return [constraints(shape), columnsBy(shape, (column) => [column.data_type, constraints(column)])];
}
