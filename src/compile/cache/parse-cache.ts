import type { Problems } from '../../errors/index.js';
import type { Project } from '../../project/index.js';
import { toRepr } from '../../template/index.js';
import type { Warehouse } from '../../warehouse/index.js';
import type { ManifestCache } from '../manifest.js';
import type { BuildNode, Node } from '../nodes.js';
import type { Draft } from '../parse/build-node.js';
import type { Parser } from '../parse/parser.js';
import type { CacheStore } from './cache-store.js';
import { commonFiles, environmentKey, modelKey, projectKey } from './keys.js';
import { NodeStore, type StoredModel } from './stored-nodes.js';
import { Watch } from './watch.js';

export interface CacheOptions {
  readonly store: CacheStore;
  /** A model that holds one of these is not stored. */
  readonly secrets: readonly string[];
}

/** A model with its tests, in the file. */
interface Unit {
  readonly key: string;
  /** The environment variables that it read, and a digest of their values. */
  readonly env: { readonly names: readonly string[]; readonly key: string } | undefined;
  readonly model: StoredModel;
  /** For each node, where its JSON lies among the file's bytes, and the parents that it has there. */
  readonly json: ([start: number, end: number, parents: string] | null)[];
}

interface Kept {
  readonly unit: Unit;
  readonly index: number;
  /** How its configs printed when it was read. A template may change them in place when it is run. */
  readonly configs: string;
  fresh: Buffer | undefined;
}

/**
 * Keeps what reading each model and its tests gave, and their text in `manifest.json`, for the next command.
 * Only the reading is spared. Files are compared by their text, and all that concerns several nodes is done anew.
 */
export class ParseCache implements ManifestCache {
  readonly watch: Watch;
  readonly #kept = new Map<Node, Kept>();
  #opened: { key: string; units: Map<string, Unit>; bytes: Buffer; store: NodeStore } | undefined;
  #newCount = 0;

  private constructor(
    private readonly project: Project,
    private readonly warehouse: Warehouse,
    private readonly options: CacheOptions,
    problems: Problems,
  ) {
    this.watch = new Watch(project, problems);
  }

  static of(project: Project, warehouse: Warehouse, options: CacheOptions, problems: Problems): ParseCache | undefined {
    const count = [...project.packages.values()].reduce((sum, { models }) => sum + models.length, 0);
    return count < options.store.fewestModels ? undefined : new ParseCache(project, warehouse, options, problems);
  }

  /** What `read` gives for the draft that `describe` gives. */
  readModel(parser: Parser, describe: () => Draft, read: (draft: Draft) => BuildNode[]): BuildNode[] {
    const { units, store } = this.#open(parser);
    const { env } = this.project.basis.invocation;
    const watched = this.watch.over(() => {
      const draft = describe();
      const key = modelKey(draft);
      const found = this.watch.hasSeenChange ? undefined : units.get(key);
      const unit = found?.env && found.env.key !== environmentKey(found.env.names, env) ? undefined : found;
      return { draft, key, unit, nodes: unit ? store.restore(draft, unit.model) : read(draft) };
    });
    const { draft, key, nodes } = watched.result;
    let { unit } = watched.result;
    if (!watched.isRepeatable) return nodes;
    if (!unit) {
      const model = store.store(draft, nodes);
      if (!model) return nodes;
      const names = watched.env;
      unit = { key, env: names.length ? { names, key: environmentKey(names, env) } : undefined, model, json: [] };
      this.#newCount += 1;
    }
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index] as BuildNode;
      this.#kept.set(node, { unit, index, configs: changeableConfigs(node), fresh: undefined });
    }
    return nodes;
  }

  jsonOf(node: Node, make: (node: Node) => string): Buffer | undefined {
    const kept = this.#kept.get(node);
    if (!kept || kept.configs !== changeableConfigs(node)) return undefined;
    const json = kept.unit.json[kept.index];
    if (json?.[2] === node.parents.join('\n')) return this.#opened?.bytes.subarray(json[0], json[1]);
    this.#newCount += 1;
    kept.fresh = Buffer.from(make(node));
    return kept.fresh;
  }

  save(): void {
    if (!this.#opened || this.#newCount < this.options.store.fewestNew || this.watch.hasSeenChange) return;
    const { key, bytes } = this.#opened;
    const units = new Map<Unit, Unit>();
    const parts: Buffer[] = [];
    let size = 0;
    const withSecrets = this.#unitsWithSecrets();
    for (const [node, { unit, index, fresh }] of this.#kept) {
      if (withSecrets.has(unit)) continue;
      const saved = units.get(unit) ?? { key: unit.key, env: unit.env, model: unit.model, json: [] };
      units.set(unit, saved);
      const old = unit.json[index];
      const part = fresh ?? (old && bytes.subarray(old[0], old[1]));
      const parents = old && !fresh ? old[2] : node.parents.join('\n');
      saved.json.push(part ? [size, size + part.length, parents] : null);
      if (part) parts.push(part);
      size += part?.length ?? 0;
    }
    this.options.store.write(key, { index: [...units.values()], bytes: Buffer.concat(parts, size) });
    this.#newCount = 0;
  }

  #unitsWithSecrets(): Set<Unit> {
    const secrets = this.options.secrets.filter((each) => each.trim()).map((each) => JSON.stringify(each).slice(1, -1));
    const { env } = this.project.basis.invocation;
    const found = new Set<Unit>();
    for (const { unit, index, fresh } of secrets.length ? this.#kept.values() : []) {
      const old = unit.json[index];
      const json = fresh ?? (old && this.#opened?.bytes.subarray(old[0], old[1]));
      // The digest of a variable's value would give a short one away.
      const model = index === 0 ? JSON.stringify([unit.model, unit.env?.names.map((name) => env[name])]) : '';
      if (secrets.some((secret) => json?.includes(secret) || model.includes(secret))) found.add(unit);
    }
    return found;
  }

  /** As late as can be, since templates in YAML may have changed a var. */
  #open(parser: Parser): { units: Map<string, Unit>; store: NodeStore } {
    if (this.#opened) return this.#opened;
    // What they read is no model's concern.
    this.watch.over(() => {});
    const key = projectKey(this.project, this.warehouse);
    const { index = [], bytes = Buffer.alloc(0) } = this.options.store.read<Unit[]>(key) ?? {};
    const units = new Map(index.map((unit) => [unit.key, unit]));
    this.#opened = { key, units, bytes, store: new NodeStore(parser, commonFiles(this.project)) };
    return this.#opened;
  }
}

function changeableConfigs({ config }: Node): string {
  return config.isConstant ? '' : toRepr([...config.given].map(({ value }) => value));
}
