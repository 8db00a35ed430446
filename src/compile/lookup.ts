import { didYouMean, StarloomError } from '../errors/index.js';
import type { Project } from '../project/index.js';
import { toStr } from '../template/index.js';
import {
  type BuildNode,
  isReferable,
  type NamedReference,
  type Node,
  type Reference,
  type SourceNode,
  type SourceReference,
} from './nodes.js';
import { unreadSeedHint } from './seed-hint.js';

/** Finds what `ref()`, `source()`, `metric()` and `function()` name. */
export class NodeLookup {
  readonly #referable = new Map<string, BuildNode[]>();
  readonly #sources = new Map<string, SourceNode[]>();
  readonly #named = { metric: new Map<string, Node[]>(), function: new Map<string, Node[]>() };
  readonly #project: Project;
  readonly #root: string;
  readonly #isRootFirst: boolean;

  constructor(nodes: Iterable<Node>, project: Project) {
    this.#project = project;
    this.#root = project.root.name;
    this.#isRootFirst = !project.flag('require_ref_searches_node_package_before_root');
    for (const node of nodes) {
      if (node.resourceType === 'source') append(this.#sources, `${node.sourceName}.${node.name}`, node);
      else if (isReferable(node)) append(this.#referable, node.name, node);
      else if (node.resourceType === 'metric' || node.resourceType === 'function')
        append(this.#named[node.resourceType], node.name, node);
    }
  }

  ref({ name, packageName, version }: Reference, from: string): BuildNode | undefined {
    const named = this.#referable.get(name) ?? [];
    const isPlain = named.length === 1 && packageName === null && version === null;
    if (isPlain && (named[0]?.model?.version ?? null) === null) return named[0];
    const hasVersion = ({ model }: BuildNode): boolean =>
      toStr(model?.version ?? null) === toStr(version ?? model?.latestVersion ?? null);
    const candidates = named.filter(
      (node) => hasVersion(node) && (packageName ?? node.packageName) === node.packageName,
    );
    const near = this.#nearest(candidates, from);
    const packages = new Set(near ? [] : candidates.map((node) => node.packageName));
    if (packages.size < 2) return near ?? candidates.at(-1);
    throw new StarloomError({
      message: `ref('${name}') could mean a node of any of these packages: ${[...packages].join(', ')}`,
      hint: "name the package first: ref('package', 'model')",
    });
  }

  source({ source, table }: SourceReference, from: string): SourceNode | undefined {
    const candidates = this.#sources.get(`${source}.${table}`) ?? [];
    return this.#nearest(candidates, from) ?? candidates[0];
  }

  named(kind: 'metric' | 'function', { name, packageName }: NamedReference, from: string): Node | undefined {
    const candidates = (this.#named[kind].get(name) ?? []).filter(
      (node) => (packageName ?? node.packageName) === node.packageName,
    );
    return this.#nearest(candidates, from) ?? candidates[0];
  }

  /** Says why `reference` finds nothing. */
  missingRef({ name, packageName, version, place }: Reference): StarloomError {
    const named = this.#referable.get(name) ?? [];
    const missing = (message: string, hint: string | undefined): StarloomError =>
      new StarloomError({ code: 'MissingRef', message, place, hint });
    if (!named.length) {
      const hint = unreadSeedHint(this.#project, name) ?? didYouMean(name, this.#referable.keys());
      return missing(`there is no model, seed or snapshot named '${name}'`, hint);
    }
    if (packageName !== null && !named.some((node) => node.packageName === packageName)) {
      const hint = `it is in '${named[0]?.packageName}'`;
      return missing(`the package '${packageName}' has no '${name}'`, hint);
    }
    const versions = named.flatMap(({ model }) => (model && model.version !== null ? toStr(model.version) : []));
    const hint = versions.length ? `its versions are: ${versions.join(', ')}` : 'it has no versions';
    return missing(`'${name}' has no version ${toStr(version)}`, hint);
  }

  missingSource({ source, table, place }: SourceReference): StarloomError {
    const hint = didYouMean(`${source}.${table}`, this.#sources.keys()) ?? "declare it under 'sources:' in a YAML file";
    return new StarloomError({
      code: 'MissingSource',
      message: `there is no source table '${source}.${table}'`,
      place,
      hint,
    });
  }

  missingNamed(kind: 'metric' | 'function', { name, packageName, place }: NamedReference): StarloomError {
    const message = `${packageName === null ? 'there is' : `the package '${packageName}' has`} no ${kind} named '${name}'`;
    return new StarloomError({ message, place, hint: didYouMean(name, this.#named[kind].keys()) });
  }

  /** The root project's node, or that of the package that asks. Within a package a seed hides a model, as in dbt. */
  #nearest<T extends Node>(candidates: readonly T[], from: string): T | undefined {
    if (candidates.length < 2) return candidates[0];
    const [first, second] = this.#isRootFirst ? [this.#root, from] : [from, this.#root];
    const inPackage = (name: string): T | undefined => candidates.findLast((node) => node.packageName === name);
    return inPackage(first) ?? inPackage(second);
  }
}

function append<T>(map: Map<string, T[]>, key: string, item: T): void {
  const items = map.get(key);
  if (items) items.push(item);
  else map.set(key, [item]);
}
