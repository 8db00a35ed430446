import { type Place, StarloomError } from '../../errors/index.js';
import {
  BaseScope,
  customEnvOf,
  immediately,
  type Members,
  memberOf,
  parseInline,
  TEXT_OPTIONS,
} from '../../project/index.js';
import type { Session } from '../../session/index.js';
import {
  type Arguments,
  callValue,
  Dict,
  defineFunction,
  fromPlain,
  type Globals,
  type HostObject,
  hasTemplateSyntax,
  type MaybePromise,
  NativeFunction,
  type RenderOptions,
  toRepr,
  toStr,
  type Value,
} from '../../template/index.js';
import { modelValue, nodeObject } from '../dbt-shape/model-value.js';
import { BUILT_IN_PACKAGE, type Macro } from '../macros/macro.js';
import { SUPPORT_MEMBERS } from '../macros/support/members.js';
import type { BuildNode, Reference, SourceReference } from '../nodes.js';
import type { ProjectContext } from '../project-context.js';
import { adapter } from './adapter/adapter.js';
import { storedColumns } from './adapter/columns.js';
import { api } from './api.js';
import { tryOrFail, validation } from './checks.js';
import { ColumnClass } from './column.js';
import { type ConfigAccess, ConfigObject } from './config-object.js';
import { exceptions } from './exceptions.js';
import { findMetric } from './metric.js';
import { NameDict } from './name-dict.js';
import { projectConfig } from './project-config.js';
import { Response, storedResult, tableOf } from './query-result.js';
import { Relation, textOrNull } from './relation.js';
import type { Figure } from './scope-access.js';
import { writeRunSql } from './write-file.js';

/** The names that a node's SQL and its macros have. A subclass says what they do in its phase. */
export abstract class MacroScope extends BaseScope {
  /** What `statement` blocks have stored. */
  readonly results = new Map<string, Dict>();
  /** Set by a built-in test. */
  figure: Figure | undefined;
  readonly #bound = new Map<Macro, HostObject>();
  readonly #called = new Set<HostObject>();
  #model: Dict | undefined;
  #context: Dict | undefined;
  #builtins: Dict | undefined;
  #nodeObject: Dict | undefined;
  /** Absent while the project is being read. */
  abstract readonly session: Session | undefined;
  abstract readonly configAccess: ConfigAccess;
  readonly renderOptions: RenderOptions = TEXT_OPTIONS;

  constructor(
    readonly projectContext: ProjectContext,
    readonly packageName: string,
    /** Absent for a macro that is run on its own. */
    readonly node: BuildNode | undefined,
  ) {
    super(projectContext.project.basis, projectContext.project.varLayers(packageName));
  }

  abstract ref(reference: Reference): MaybePromise<Value>;
  abstract source(reference: SourceReference): MaybePromise<Value>;

  /** First those that the node itself called, in the order of the calls, which is that of dbt's manifest. */
  get usedMacros(): Macro[] {
    if (!this.#called.size) return [...this.#bound.keys()];
    const macros = new Map([...this.#bound].map(([macro, bound]) => [bound, macro]));
    return [...new Set([...[...this.#called].flatMap((bound) => macros.get(bound) ?? []), ...this.#bound.keys()])];
  }

  noteCall(macro: HostObject): void {
    this.#called.add(macro);
  }

  /** The node as templates see it. */
  get model(): Dict {
    this.#model ??= this.#withCode(this.node ? modelValue(this.node, this.projectContext) : new Dict());
    return this.#model;
  }

  /** The node as `config.model` gives it. */
  get nodeObject(): Dict {
    this.#nodeObject ??= this.node ? nodeObject(this.node, this.projectContext) : new Dict();
    return this.#withCode(this.#nodeObject);
  }

  /** Every name that a template has. It holds itself, and printing finds that cycle only if there is one such dict. */
  get context(): Dict {
    this.#context ??= new NameDict(this);
    return this.#context;
  }

  /** The members of the context, also those that a macro hides. */
  get builtins(): Dict {
    this.#builtins ??= new NameDict({ lookup: (name) => this.member(name), names: () => Object.keys(MEMBERS) });
    return this.#builtins;
  }

  isMacro(name: string): boolean {
    const { macros } = this.projectContext;
    return Boolean(macros.findOwn(name, this.packageName) ?? macros.inPackage(BUILT_IN_PACKAGE)?.has(name));
  }

  override define(name: string, value: Value): void {
    super.define(name, value);
    if (name === 'compiled_code' && this.#model) this.#withCode(this.#model);
  }

  #withCode(model: Dict): Dict {
    const code = this.lookup('compiled_code');
    return typeof code === 'string'
      ? model.set('compiled', true).set('compiled_code', code).set('compiled_sql', code)
      : model;
  }

  bind(macro: Macro): HostObject {
    let bound = this.#bound.get(macro);
    if (!bound) {
      bound = macro
        .definition()
        .bind(macro.packageName === BUILT_IN_PACKAGE ? this.#forBuiltIns() : this, this.renderOptions);
      this.#bound.set(macro, bound);
    }
    return bound;
  }

  /** The built-in macros' own helpers start with `_`, and no project's macro may replace one by chance. */
  #forBuiltIns(): Globals {
    return {
      lookup: (name) => (name.startsWith('_') ? (this.builtIn(name) ?? this.member(name)) : this.lookup(name)),
      noteCall: (macro) => this.noteCall(macro),
    };
  }

  /** Calls whatever `name` means here. */
  callMacro(name: string, ...positional: Value[]): MaybePromise<Value> {
    return callValue(this.lookup(name) ?? null, positional);
  }

  /** Whether the project replaces the built-in macro of that name. */
  overrides(name: string): boolean {
    return this.projectContext.macros.isOverridden(name, this.packageName);
  }

  override names(): Iterable<string> {
    return [...super.names(), ...Object.keys(MEMBERS), ...this.projectContext.macros.visibleNames(this.packageName)];
  }

  override member(name: string): Value | undefined {
    const value = memberOf(MEMBERS, name, this);
    return value === undefined ? super.member(name) : value;
  }

  override renderText(text: string, origin: Place | undefined): MaybePromise<string> {
    return hasTemplateSyntax(text) ? parseInline(text, origin).render(this, this.renderOptions) : text;
  }

  /** Looks a name up in dbt's order. A macro hides a member of the context, which is how a project replaces `ref`. */
  protected override resolve(name: string): Value | undefined {
    const { macros } = this.projectContext;
    const own = macros.findOwn(name, this.packageName);
    if (own) return this.bind(own);
    const namespace = macros.inPackage(name);
    if (namespace)
      return new NameDict(
        { lookup: (inner) => this.inPackage(name, inner), names: () => namespace.keys(), isMacro: () => true },
        `the package '${name}'`,
      );
    return this.builtIn(name) ?? this.member(name);
  }

  protected inPackage(packageName: string, name: string): Value | undefined {
    if (packageName === BUILT_IN_PACKAGE) return this.builtIn(name);
    const macro = this.projectContext.macros.inPackage(packageName)?.get(name);
    return macro && this.bind(macro);
  }

  protected builtIn(name: string): Value | undefined {
    const macro = this.projectContext.macros.inPackage(BUILT_IN_PACKAGE)?.get(name);
    return macro && this.bind(macro);
  }
}

/** `ref` or `source`. Packages reach the project's settings through its `config`. */
class Resolver extends NativeFunction {
  constructor(
    name: string,
    private readonly scope: MacroScope,
    body: (args: Arguments) => MaybePromise<Value>,
  ) {
    super(name, body);
  }

  override getAttribute(name: string): Value | undefined {
    return name === 'config' ? projectConfig(this.scope.projectContext) : undefined;
  }
}

function names({ positional }: Arguments, caller: string, counts: readonly number[], usage: string): string[] {
  const odd = positional.find((each) => typeof each !== 'string');
  if (odd === undefined && counts.includes(positional.length)) return positional as string[];
  const given = odd === undefined ? `${positional.length} arguments` : toRepr(odd);
  throw new StarloomError({ message: `${caller}() takes names as text, and was given ${given}`, hint: usage });
}

function readReference(args: Arguments): Reference {
  const [name = '', packageName = null] = names(
    args,
    'ref',
    [1, 2],
    "ref('model') or ref('package', 'model')",
  ).toReversed();
  const version = args.keywords.get('version') ?? args.keywords.get('v') ?? null;
  return { name, packageName, version: version === '' ? null : version, place: args.place };
}

function readSourceReference(args: Arguments): SourceReference {
  const [source = '', table = ''] = names(args, 'source', [2], "source('source', 'table')");
  return { source, table, place: args.place };
}

function storeResult(scope: MacroScope, name: Value, response: Value, table: Value): string {
  const stored = table ?? tableOf({ columns: [], rows: [] }, scope.projectContext.project);
  scope.results.set(toStr(name), storedResult(response, stored));
  return '';
}

const loadedResults = new WeakSet<Dict>();

/** dbt lets go of a result once it is loaded, but for that of the node's main statement. */
function loadResult({ results, basis }: MacroScope, name: string): Value {
  const result = results.get(name);
  if (!result || name === 'main' || !basis.mimicsDbt) return result ?? null;
  if (loadedResults.has(result)) {
    const message = `the result of the statement '${name}' has already been loaded`;
    throw new StarloomError({ message, hint: `keep it in a variable: {% set result = load_result('${name}') %}` });
  }
  loadedResults.add(result);
  return result;
}

function hookDicts(scope: MacroScope, key: 'pre-hook' | 'post-hook'): Value {
  return scope.node?.config.hooks(key).map(({ sql, transaction }) => Dict.of({ sql, transaction })) ?? null;
}

const MEMBERS: Members<MacroScope> = {
  ref: (scope) => new Resolver('ref', scope, (args) => scope.ref(readReference(args))),
  source: (scope) => new Resolver('source', scope, (args) => scope.source(readSourceReference(args))),
  metric: (scope) =>
    new NativeFunction('metric', (args) => {
      const [name = '', packageName] = names(args, 'metric', [1, 2], "metric('name')").toReversed();
      return findMetric(scope.lookup('graph'), name, packageName);
    }),
  config: (scope) => new ConfigObject(scope.configAccess, () => scope.nodeObject),
  execute: (scope) => scope.session !== undefined,
  this: ({ node, projectContext }) =>
    node && node.resourceType !== 'operation' ? new Relation(projectContext.dialect, node.relation) : null,
  model: (scope) => scope.model,
  database: ({ node, projectContext }) => (node?.relation ?? projectContext.warehouse).database,
  schema: ({ node, projectContext }) => (node?.relation ?? projectContext.warehouse).schema,
  project_name: ({ projectContext }) => projectContext.project.root.name,
  env: ({ basis }) => basis.target ?? null,
  adapter,
  api: ({ projectContext }) => api(projectContext),
  column: ({ projectContext }) => new ColumnClass(projectContext.dialect),
  exceptions: ({ basis }) => exceptions(basis.invocation),
  context: (scope) => scope.context,
  builtins: (scope) => scope.builtins,
  graph: () => new Dict(),
  selected_resources: () => [],
  invocation_args_dict: ({ basis }) => fromPlain(basis.invocation.args),
  pre_hooks: (scope) => hookDicts(scope, 'pre-hook'),
  post_hooks: (scope) => hookDicts(scope, 'post-hook'),
  sql: () => null,
  compiled_code: () => null,
  render: (scope) =>
    defineFunction('render', ['string'], ([text = ''], { place }) => scope.renderText(toStr(text), place)),
  load_result: (scope) => defineFunction('load_result', ['name'], ([name = '']) => loadResult(scope, toStr(name))),
  store_result: (scope) =>
    defineFunction('store_result', ['name', 'response', 'agate_table?'], ([name = '', response = null, table = null]) =>
      storeResult(scope, name, response, table),
    ),
  store_raw_result: (scope) =>
    defineFunction('store_raw_result', ['name', 'message?', 'code?', 'rows_affected?', 'agate_table?'], (given) => {
      const [name = '', message, code = null, rowsAffected = null, table = null] = given;
      return storeResult(scope, name, new Response({ message: textOrNull(message) ?? '', code, rowsAffected }), table);
    }),
  defer_relation: () => null,
  sql_now: (scope) => toStr(immediately(scope.callMacro('current_timestamp'))),
  dbt_metadata_envs: ({ env }) => new Dict(customEnvOf(env)),
  validation,
  try_or_compiler_error: () => new NativeFunction('try_or_compiler_error', tryOrFail),
  write: ({ node, session, projectContext }) =>
    defineFunction('write', ['payload'], ([text = '']) => {
      if (node && session) writeRunSql(projectContext.project, node, toStr(text));
      return '';
    }),
  ...SUPPORT_MEMBERS,
  _stored_columns: ({ session }) =>
    defineFunction('_stored_columns', ['relation'], ([relation]) => (session ? storedColumns(relation, session) : [])),
  _is_native_project: ({ projectContext }) => projectContext.project.root.file.policy.isStrict,
  _sql_literal: ({ projectContext }) =>
    defineFunction('_sql_literal', ['text'], ([text = '']) => projectContext.dialect.literal(toStr(text))),
};
