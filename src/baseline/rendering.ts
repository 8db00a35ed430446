import { type BuildNode, type Manifest, reachableNames, renderOffline } from '../compile/index.js';
import { Dict, equals, type FreeName, toStr } from '../template/index.js';
import type { Baseline } from './baseline.js';
import { type Inputs, inputsOf, recordedInputs, storable } from './inputs.js';
import type { Json } from './json.js';

/** Finds the nodes whose files are as they were, and that give other rows all the same. */
export class RenderingComparer {
  readonly #before: Inputs | undefined;
  readonly #now: Inputs;
  readonly #changedVars = new Map<string, Set<string>>();
  readonly #changedEnv: Set<string>;

  constructor(
    private readonly manifest: Manifest,
    private readonly baseline: Baseline,
  ) {
    const [before, now] = [recordedInputs(baseline.manifest), inputsOf(manifest)];
    this.#before = before;
    this.#now = now;
    this.#changedEnv = new Set([...now.env.keys()].filter((name) => before?.env.get(name) !== now.env.get(name)));
    for (const [packageName, vars] of now.vars) {
      const old = before?.vars.get(packageName) ?? new Dict();
      const isSame = (name: string): boolean =>
        old.has(name) === vars.has(name) && equals(old.get(name) ?? null, storable(vars.get(name) ?? null));
      this.#changedVars.set(
        packageName,
        new Set([...old.keys(), ...vars.keys()].map((name) => toStr(name)).filter((name) => !isSame(name))),
      );
    }
  }

  /** Whether dbt wrote the earlier manifest. */
  get isByDbt(): boolean {
    return this.#before === undefined;
  }

  get isSameTarget(): boolean {
    return this.#before?.target === this.#now.target;
  }

  /** Whether a file source's columns differ. False where the earlier manifest does not tell. */
  schemaDiffers(uniqueId: string): boolean {
    const before = this.#before?.schemas.get(uniqueId);
    return before !== undefined && before !== this.#now.schemas.get(uniqueId);
  }

  differs(node: BuildNode, old: Json): boolean {
    if (!this.#before) return this.#differsFromCompiled(node, old);
    const changedVars = this.#changedVars.get(node.packageName) ?? new Set();
    if (!changedVars.size && !this.#changedEnv.size) return false;
    const { names } = reachableNames(this.manifest, node);
    if (reads(names, 'env_var', this.#changedEnv)) return true;
    if (!reads(names, 'var', changedVars)) return false;
    // The same render twice, with the old vars and the new, shows whether the change matters to this node.
    const oldVars = [this.#before.vars.get(node.packageName) ?? new Dict()];
    const [then, now] = [
      renderOffline(this.manifest, node, { varLayers: oldVars }),
      renderOffline(this.manifest, node),
    ];
    return !then?.isWhole || !now?.isWhole || then.text !== now.text;
  }

  /** dbt records no vars, but after a build or a compile it has the SQL that they gave. */
  #differsFromCompiled(node: BuildNode, old: Json): boolean {
    if (typeof old.compiled_code !== 'string' || node.genericTest) return false;
    const { names, macros } = reachableNames(this.manifest, node);
    const isComparable = !names.some(({ name }) =>
      /^(target|modules|run_started_at|invocation_id|data_date|dbt)\b/.test(name),
    );
    const readsInputs = names.some(({ name }) => name === 'var' || name === 'env_var');
    if (
      !readsInputs ||
      !isComparable ||
      macros.some(({ packageName }) => !this.manifest.project.packages.has(packageName))
    )
      return false;
    const nameOf = (id: string): string => String(this.baseline.nodes.get(id)?.relation_name);
    const rendered = renderOffline(this.manifest, node, { nameOf });
    const squeeze = (text: string): string => text.replace(/\s+/g, ' ').trim();
    return (
      rendered?.isWhole === true &&
      !old.compiled_code.includes('__dbt__cte__') &&
      squeeze(rendered.sql) !== squeeze(old.compiled_code)
    );
  }
}

/** Whether a call of `reader` may ask for one of `changed`. One whose name is worked out may ask for any. */
function reads(names: readonly FreeName[], reader: string, changed: ReadonlySet<string>): boolean {
  const asks = ({ literalArguments: [name] }: FreeName): boolean =>
    name === undefined ? changed.size > 0 : changed.has(name);
  return names.some((use) => use.name.split('.')[0] === reader && asks(use));
}
