import { type BuildNode, type Compiler, Relation, RunScope, type SourceNode, type UnitTest } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import type { Environment } from '../project/index.js';
import type { Session } from '../session/index.js';
import { type Dict, isCallable, NativeFunction, toStr, type Value } from '../template/index.js';

/** Renders a model with fixtures in place of its inputs, and with the unit test's overrides. */
export class UnitScope extends RunScope {
  override readonly varLayers: readonly Dict[];
  /** The name of the CTE that stands for each input, by unique id. */
  readonly inputs = new Map<string, string>();

  constructor(
    compiler: Compiler,
    session: Session,
    model: BuildNode,
    private readonly given: UnitTest['overrides'],
  ) {
    super(compiler, session, model.packageName, model);
    this.varLayers = [given.vars, ...compiler.manifest.project.varLayers(model.packageName)];
  }

  override get env(): Environment {
    const overridden = this.given.envVars.entries().map(([name, value]) => [toStr(name), toStr(value)]);
    return { ...super.env, ...Object.fromEntries(overridden) };
  }

  override member(name: string): Value | undefined {
    const own = name === 'this' && this.node && this.inputs.has(this.node.uniqueId);
    return own && this.node ? this.relationOf(this.node) : super.member(name);
  }

  protected override resolve(name: string): Value | undefined {
    return this.#overridden(super.resolve(name), name);
  }

  protected override inPackage(packageName: string, name: string): Value | undefined {
    return this.#overridden(super.inPackage(packageName, name), `${packageName}.${name}`);
  }

  protected override builtIn(name: string): Value | undefined {
    // The model's own table has no say in a unit test.
    const usual = name === 'is_incremental' ? new NativeFunction(name, () => false) : super.builtIn(name);
    return this.#overridden(this.#overridden(usual, name), `dbt.${name}`);
  }

  protected override relationOf(target: BuildNode | SourceNode): Value {
    const identifier = this.inputs.get(target.uniqueId);
    if (identifier)
      return new Relation(this.projectContext.dialect, { database: null, schema: null, identifier, type: 'cte' });
    const call =
      target.resourceType === 'source' ? `source('${target.sourceName}', '${target.name}')` : `ref('${target.name}')`;
    throw new StarloomError({
      message: `the unit test gives no rows for ${call}`,
      hint: `add '- input: ${call}' under 'given'`,
    });
  }

  #overridden(usual: Value | undefined, name: string): Value | undefined {
    const value = usual === undefined ? undefined : this.given.macros.get(name);
    if (value === undefined) return usual;
    return isCallable(usual ?? null) ? new NativeFunction(name, () => value) : value;
  }
}
