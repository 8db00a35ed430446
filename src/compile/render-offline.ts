import { StarloomError } from '../errors/index.js';
import { immediately } from '../project/index.js';
import { type Dict, toRepr, type Value } from '../template/index.js';
import { Relation } from './context/relation.js';
import type { Manifest } from './manifest.js';
import type { BuildNode, Reference, SourceReference } from './nodes.js';
import { ParseScope } from './parse/parse-scope.js';
import { reachableNames } from './reachable.js';
import { defineTestArguments } from './test-arguments.js';

export interface OfflineOptions {
  /** In place of the project's vars. */
  readonly varLayers?: readonly Dict[];
  /** What to print for a node, by unique id. */
  readonly nameOf?: (uniqueId: string) => string;
}

export interface OfflineRender {
  readonly sql: string;
  /** The SQL with the hooks and configs that it sets. */
  readonly text: string;
  /** False when a run could render more, because the templates ask the warehouse or wait for `execute`. */
  readonly isWhole: boolean;
}

const RUN_TIME_NAMES = ['execute', 'graph', 'flags', 'selected_resources'];

class OfflineScope extends ParseScope {
  override readonly varLayers: readonly Dict[];
  isWhole = true;

  constructor(
    private readonly manifest: Manifest,
    node: BuildNode,
    private readonly options: OfflineOptions,
  ) {
    super(manifest, node.packageName, node, node.place);
    this.varLayers = options.varLayers ?? manifest.project.varLayers(node.packageName);
    this.define('this', this.#relation(node.uniqueId));
  }

  override ref(reference: Reference): Value {
    return this.#relation(this.manifest.lookup.ref(reference, this.packageName)?.uniqueId ?? reference.name);
  }

  override source(reference: SourceReference): Value {
    return this.#relation(this.manifest.lookup.source(reference, this.packageName)?.uniqueId ?? reference.table);
  }

  override member(name: string): Value | undefined {
    if (RUN_TIME_NAMES.includes(name)) this.isWhole = false;
    return super.member(name);
  }

  #relation(uniqueId: string): Relation {
    const node = this.manifest.nodes.get(uniqueId);
    const name = node && 'relation' in node ? node.relation : { database: null, schema: null, identifier: uniqueId };
    return new Relation(this.projectContext.dialect, { ...name, external: this.options.nameOf?.(uniqueId) });
  }
}

/** Renders a node without a warehouse, to compare it with another render. Undefined when it does not render. */
export function renderOffline(
  manifest: Manifest,
  node: BuildNode,
  options: OfflineOptions = {},
): OfflineRender | undefined {
  const scope = new OfflineScope(manifest, node, options);
  try {
    if (node.genericTest) immediately(defineTestArguments(scope, node.genericTest, node.place));
    const sql = immediately(node.code.template().render(scope, scope.renderOptions));
    const hooks = [...node.config.hooks('pre-hook'), ...node.config.hooks('post-hook')];
    const texts = hooks.map((hook) => immediately(scope.renderText(hook.sql, hook.place)));
    const settings = scope.settings.map(({ key, value }) => `${key}=${toRepr(value)}`);
    const { names } = reachableNames(manifest, node);
    const asksWarehouse = names.some(({ name }) => /^(adapter\.(?!dispatch|quote|type)|config\.|model\.)/.test(name));
    return { sql, text: [sql, ...texts, ...settings].join('\n'), isWhole: scope.isWhole && !asksWarehouse };
  } catch (error) {
    if (error instanceof StarloomError) return undefined;
    throw error;
  }
}
