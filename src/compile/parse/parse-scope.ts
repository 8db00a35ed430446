import { type Diagnostic, didYouMean, type Place, StarloomError } from '../../errors/index.js';
import { immediately, isHookKey, TEXT_OPTIONS } from '../../project/index.js';
import {
  defineFunction,
  type FreeName,
  isJinjaGlobal,
  MacroReturn,
  NativeFunction,
  type RenderOptions,
  type Template,
  toStr,
  type Value,
} from '../../template/index.js';
import { type Setting, setting } from '../config/setting.js';
import type { ConfigAccess } from '../context/config-object.js';
import { MacroScope } from '../context/macro-scope.js';
import { Relation } from '../context/relation.js';
import { LOAD_WINDOW_PARAMETERS } from '../load-window-parameters.js';
import type { BuildNode, Dependencies, NamedReference, Reference, SourceReference } from '../nodes.js';
import type { ProjectContext } from '../project-context.js';

const LENIENT: RenderOptions = { ...TEXT_OPTIONS, lenient: true };

/** Renders without a warehouse, to learn what a node refers to and how it is configured. */
export class ParseScope extends MacroScope {
  readonly session = undefined;
  override readonly renderOptions = LENIENT;
  readonly settings: Setting[] = [];
  readonly #refs: Reference[] = [];
  readonly #sources: SourceReference[] = [];
  readonly #named: Record<'metric' | 'function', NamedReference[]> = { metric: [], function: [] };
  readonly #missingVars: Diagnostic[] = [];
  readonly #unknownNames = new Set<string>();
  readonly #templates: Template[] = [];
  /** The call of `config()` that last gave each spelling of a hook's key. */
  readonly #hookCalls = new Map<string, Place>();
  readonly configAccess: ConfigAccess = {
    config: undefined,
    set: (key, value, place) => {
      if (place && isHookKey(key)) this.#checkHookSpelling(key, place);
      this.settings.push(setting(key, value, place ?? this.place));
    },
  };

  constructor(
    projectContext: ProjectContext,
    packageName: string,
    node: BuildNode | undefined,
    private readonly place: Place,
  ) {
    super(projectContext, packageName, node);
  }

  get dependencies(): Dependencies {
    const macros = this.usedMacros.map((macro) => macro.uniqueId);
    const { metric: metrics, function: functions } = this.#named;
    return {
      refs: this.#refs,
      sources: this.#sources,
      metrics,
      functions,
      macros,
      missingVars: this.#missingVars,
      readsDataDate: this.readsDataDate,
    };
  }

  read(template: Template): void {
    this.#templates.push(template);
    immediately(template.render(this, LENIENT));
  }

  ref(reference: Reference): Value {
    this.#refs.push(reference);
    return this.#standIn();
  }

  source(reference: SourceReference): Value {
    this.#sources.push(reference);
    return this.#standIn();
  }

  override member(name: string): Value | undefined {
    if (name === 'load_window') return defineFunction(name, LOAD_WINDOW_PARAMETERS, () => 'true');
    // A var that is not set is reported when the node is run, so the built-in macro that was given it ends here.
    if (name === '_arguments' && this.#missingVars.length) {
      return new NativeFunction(name, () => {
        throw new MacroReturn('');
      });
    }
    if (name !== 'metric' && name !== 'function') return super.member(name);
    return new NativeFunction(name, ({ positional, place }) => {
      const [named = '', packageName = null] = positional.map((each) => toStr(each)).toReversed();
      this.#named[name].push({ name: named, packageName, place });
      return name === 'function' ? this.#standIn() : named;
    });
  }

  /** A var need only be set for the nodes that are run. */
  override missingVar(name: string): Value {
    const use = this.#uses().find((each) => each.name === 'var' && each.literalArguments[0] === name);
    try {
      super.missingVar(name);
    } catch (error) {
      if (!(error instanceof StarloomError)) throw error;
      this.#missingVars.push(...error.diagnostics.map((each) => ({ ...each, place: use?.place ?? this.place })));
    }
    return null;
  }

  /** The calls of names that nothing defines, unless the template first asks whether they are defined. */
  unknownCalls(): Diagnostic[] {
    if (!this.#unknownNames.size) return [];
    const uses = this.#uses();
    const tested = new Set(uses.flatMap(({ name, isCall }) => (isCall ? [] : name)));
    return uses.flatMap(({ name, isCall, place }): Diagnostic | [] => {
      const [first = '', second] = name.split('.');
      if (!isCall || tested.has(name) || tested.has(first)) return [];
      if (this.#unknownNames.has(first)) {
        const what = second === undefined ? 'macro' : 'package or variable';
        return {
          code: 'TemplateError',
          message: `there is no ${what} named '${first}'`,
          place,
          hint: didYouMean(first, this.names()),
        };
      }
      if (second === undefined || !this.#unknownNames.has(name)) return [];
      const hint = didYouMean(second, this.projectContext.macros.inPackage(first)?.keys() ?? []);
      return { code: 'TemplateError', message: `'${first}' has no macro named '${second}'`, place, hint };
    });
  }

  protected override resolve(name: string): Value | undefined {
    const value = super.resolve(name);
    if (value === undefined && !isJinjaGlobal(name)) this.#unknownNames.add(name);
    return value;
  }

  protected override inPackage(packageName: string, name: string): Value | undefined {
    const value = super.inPackage(packageName, name);
    if (value === undefined) this.#unknownNames.add(`${packageName}.${name}`);
    return value;
  }

  /** dbt refuses one call that has both `pre_hook` and `pre-hook`. */
  #checkHookSpelling(key: string, place: Place): void {
    const other = key.includes('_') ? key.replace('_', '-') : key.replace('-', '_');
    if (this.#hookCalls.get(other) === place && this.basis.mimicsDbt) {
      const message = `config() is given both '${other}' and '${key}'`;
      throw new StarloomError({ message, place, hint: 'put the hooks in one list' });
    }
    this.#hookCalls.set(key, place);
  }

  #uses(): FreeName[] {
    return [...this.#templates, ...this.usedMacros.map((macro) => macro.definition())].flatMap((each) =>
      each.freeNames(),
    );
  }

  /** No other node has a name yet. dbt gives the node's own relation here. */
  #standIn(): Relation {
    const { dialect, warehouse } = this.projectContext;
    const { database, schema } = warehouse;
    return new Relation(dialect, this.node?.relation ?? { database, schema, identifier: 'unknown' });
  }
}
