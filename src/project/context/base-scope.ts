import { didYouMean, type Place, StarloomError } from '../../errors/index.js';
import {
  type Arguments,
  Dict,
  defineFunction,
  fromPlain,
  type Globals,
  HostObject,
  hasTemplateSyntax,
  isTruthy,
  type MaybePromise,
  parseDate,
  pythonModules,
  toStr,
  utcDateTime,
  type Value,
} from '../../template/index.js';
import { DBT_VERSION, type Environment, type Invocation, SECRET_PREFIX } from '../invocation.js';
import { threadName } from '../threads.js';
import { PURE_FUNCTIONS } from './functions.js';
import { type Members, memberOf } from './members.js';
import { parseInline, TEXT_OPTIONS } from './render.js';

/** How far the reading of a project has come. A profile is read before there is a target. */
export interface ScopeBasis {
  readonly invocation: Invocation;
  readonly target?: Dict | undefined;
  readonly dataDate?: string | undefined;
  readonly mimicsDbt?: boolean;
  /** Only connection settings may read secrets: anything else would store them in `target/`. */
  readonly allowsSecrets?: boolean;
}

const MOST_NESTED_VARS = 50;

/** The names that every template has, those in YAML too. */
export class BaseScope implements Globals {
  /** Whether a template has read `data_date`. */
  readsDataDate = false;
  readonly #values = new Map<string, Value>();

  constructor(
    readonly basis: ScopeBasis,
    /** Where `var` looks, first to last. */
    readonly varLayers: readonly Dict[] = [basis.invocation.vars],
  ) {}

  get env(): Environment {
    return this.basis.invocation.env;
  }

  lookup(name: string): Value | undefined {
    let value = this.#values.get(name);
    if (value === undefined) {
      value = this.resolve(name);
      if (value !== undefined) this.#values.set(name, value);
    }
    return value;
  }

  /** Gives `name` a value in this scope, over any other. */
  define(name: string, value: Value): void {
    this.#values.set(name, value);
  }

  names(): Iterable<string> {
    return ['target', ...Object.keys(MEMBERS), ...this.#values.keys()];
  }

  /** What `name` is when no macro hides it. */
  member(name: string): Value | undefined {
    if (name === 'target') return this.basis.target;
    if (name !== 'data_date') return memberOf(MEMBERS, name, this);
    this.readsDataDate = true;
    return this.basis.dataDate === undefined ? undefined : parseDate(this.basis.dataDate);
  }

  renderText(text: string, origin: Place | undefined): MaybePromise<string> {
    return hasTemplateSyntax(text) ? parseInline(text, origin).render(this, TEXT_OPTIONS) : text;
  }

  missingVar(name: string): Value {
    const known = this.varLayers.flatMap((layer) => layer.keys().map(toStr));
    throw new StarloomError({
      message: `the var '${name}' is not set`,
      hint: didYouMean(name, known) ?? `set it under 'vars:' or with --vars, or give a default: var('${name}', …)`,
    });
  }

  protected resolve(name: string): Value | undefined {
    return this.member(name);
  }
}

class VarFunction extends HostObject {
  readonly typeName = 'var';
  #depth = 0;
  readonly #function = defineFunction('var', ['var_name', 'default?'], ([name = '', fallback], { place }) => {
    const value = this.#find(name);
    if (value === undefined) return fallback === undefined ? this.scope.missingVar(toStr(name)) : fallback;
    if (typeof value !== 'string') return value;
    if (this.#depth > MOST_NESTED_VARS) throw new StarloomError(`the var '${toStr(name)}' refers to itself`);
    this.#depth += 1;
    try {
      return this.scope.renderText(value, place);
    } finally {
      this.#depth -= 1;
    }
  });

  constructor(private readonly scope: BaseScope) {
    super();
  }

  override call(args: Arguments): MaybePromise<Value> {
    return this.#function.call(args);
  }

  override getAttribute(name: string): Value | undefined {
    if (name !== 'has_var') return undefined;
    return defineFunction(name, ['var_name'], ([key = '']) => this.#find(key) !== undefined);
  }

  #find(name: Value): Value | undefined {
    return this.scope.varLayers.find((layer) => layer.has(name))?.get(name);
  }
}

function envVar(scope: BaseScope): Value {
  return defineFunction('env_var', ['var', 'default?'], ([key = '', fallback = null]) => {
    const name = toStr(key);
    if (name.startsWith(SECRET_PREFIX) && !scope.basis.allowsSecrets) {
      throw new StarloomError(`'${name}' is a secret, which only a target or a package's address may read`);
    }
    const value = (Object.hasOwn(scope.env, name) ? scope.env[name] : undefined) ?? fallback;
    if (value !== null) return value;
    throw new StarloomError({
      message: `the environment variable '${name}' is not set`,
      hint: `set it, or give a default: env_var('${name}', '…')`,
    });
  });
}

/** dbt's further flags, as they are when no option sets them. */
const FLAG_DEFAULTS = {
  ...{ indirect_selection: 'eager', invocation_command: null, profiles_dir: null, target_path: null, log_path: null },
  ...{ debug: false, quiet: false, no_print: null, log_format: 'default', use_colors: true, printer_width: 80 },
  ...{ introspect: true, write_json: true, version_check: true, partial_parse: true, static_parser: true },
  ...{ cache_selected_only: false, log_cache_events: false, use_experimental_parser: false },
  send_anonymous_usage_stats: false,
};

function flagsOf({ flags, command, args }: Invocation): Dict {
  return Dict.of({
    WHICH: command,
    FULL_REFRESH: flags.fullRefresh,
    STORE_FAILURES: flags.storeFailures,
    EMPTY: flags.empty,
    FAIL_FAST: flags.failFast,
    WARN_ERROR: flags.warnError,
    ...Object.fromEntries(
      Object.entries(FLAG_DEFAULTS).map(([name, fallback]) => [name.toUpperCase(), fromPlain(args[name] ?? fallback)]),
    ),
  });
}

const MEMBERS: Members<BaseScope> = {
  ...Object.fromEntries(PURE_FUNCTIONS.map((each) => [each.name, () => each])),
  var: (scope) => new VarFunction(scope),
  env_var: envVar,
  log: ({ basis }) =>
    defineFunction('log', ['msg', 'info?'], ([message = '', info = false]) => {
      basis.invocation.log(isTruthy(info) ? 'info' : 'debug', toStr(message));
      return '';
    }),
  print: ({ basis }) =>
    defineFunction('print', ['msg'], ([message = '']) => {
      basis.invocation.log('print', toStr(message));
      return '';
    }),
  dbt_version: () => DBT_VERSION,
  run_started_at: ({ basis }) => utcDateTime(basis.invocation.startedAt),
  invocation_id: ({ basis }) => basis.invocation.id,
  thread_id: () => threadName(),
  modules: pythonModules,
  flags: ({ basis }) => flagsOf(basis.invocation),
};
