import { nearestNames, type Place, type Problems, StarloomError, type Warning } from '../../errors/index.js';
import { YamlNode } from '../../project/index.js';
import { Dict, fromPlain, parseDateTime, Tuple, toStr, type Value } from '../../template/index.js';
import type { ResourceType } from '../resource-type.js';
import { CONFIG_DEFAULTS, CONFIG_KEYS, type Defaults } from './keys.js';
import { misfitOf, warningOf } from './misfit.js';
import { faultOf, type Hook, hooksOf, listOf, type Setting } from './setting.js';
import { type ConfigValues, valuesOf } from './values.js';

/** A node's configs, merged by dbt's rules. Each remembers where it was last set. */
export class Config {
  /** What Starloom's own code reads. Templates, and code that goes through several keys, read by key. */
  readonly values: ConfigValues = valuesOf(this);
  readonly defaults: Defaults;
  /** Whether it holds nothing that a template could change in place, so that nodes can share it. */
  readonly isConstant: boolean = true;
  readonly #given = new Map<string, Setting>();
  readonly #hooks: Record<string, Hook[]> = {};

  /**
   * `settings` go from the weakest to the strongest. A faulty one is reported and left out, unless `isLenient` and dbt
   * lets it pass.
   */
  constructor(
    private readonly resourceType: ResourceType,
    private readonly settings: readonly Setting[],
    problems: Problems,
    private readonly isLenient = false,
  ) {
    this.defaults = CONFIG_DEFAULTS[resourceType];
    for (const each of settings) problems.attempt(() => this.#apply(each, problems));
    if (resourceType === 'test') this.#reconcileStoredFailures();
    if (resourceType === 'model' && this.#given.has('begin')) this.#completeBegin();
    for (const { value } of this.#given.values())
      if (typeof value === 'object' && value !== null) this.isConstant = false;
  }

  /** The settings that the project set. */
  get given(): Iterable<Setting> {
    return this.#given.values();
  }

  /** The settings from the node's own YAML and SQL, unmerged. */
  get own(): Setting[] {
    return this.settings.filter((each) => !each.isFromProjectFile);
  }

  /** What dbt compares under `--state`: the last setting of each key, unmerged, and as a project file wrote it. */
  unrendered(): (readonly [string, Value])[] {
    const shown = this.settings.filter(({ unrendered }) => unrendered !== null);
    return shown.map(({ key, value, unrendered }) => unrendered ?? [key, value]);
  }

  /** With further settings, which have the last word. */
  with(settings: readonly Setting[], problems: Problems): Config {
    return new Config(this.resourceType, [...this.settings, ...settings], problems, this.isLenient);
  }

  /** The warnings of the values that Starloom puts another in place of. */
  warnings(): Warning[] {
    const warnings: Warning[] = [];
    for (const { misfit } of this.#given.values()) {
      const warning = misfit && warningOf(misfit);
      if (warning) warnings.push(warning);
    }
    return warnings;
  }

  get hasHooks(): boolean {
    return this.#given.has('pre-hook') || this.#given.has('post-hook');
  }

  isGiven(key: string): boolean {
    return this.#given.has(key);
  }

  /** As it was written, which is how templates see it. */
  get(key: string): Value | undefined {
    const given = this.#given.get(key);
    if (given) return given.value;
    return Object.hasOwn(this.defaults, key) ? fromPlain(this.defaults[key]) : undefined;
  }

  text(key: string): string | undefined {
    const value = this.#usable(key) ?? null;
    return value === null ? undefined : toStr(value);
  }

  texts(key: string): string[] {
    const texts: string[] = [];
    for (const item of listOf(this.#usable(key) ?? null)) if (item !== null) texts.push(toStr(item));
    return texts;
  }

  flag(key: string): boolean | undefined {
    const value = this.#usable(key);
    return typeof value === 'boolean' ? value : undefined;
  }

  integer(key: string): number | undefined {
    const value = this.#usable(key);
    return typeof value === 'number' ? value : undefined;
  }

  mapping(key: string): Dict {
    const value = this.#usable(key);
    return value instanceof Dict ? value : new Dict();
  }

  /** The columns of `partition_by`: one, a list, or BigQuery's `{field: …}`. */
  partitions(): string[] {
    const field = this.mapping('partition_by').get('field');
    return field ? [toStr(field)] : this.texts('partition_by');
  }

  hooks(key: 'pre-hook' | 'post-hook'): readonly Hook[] {
    return this.#hooks[key] ?? [];
  }

  /** Undefined for one that is not set, or set to nothing. */
  yamlOf(key: string): YamlNode | undefined {
    const given = this.#given.get(key);
    if (!given || this.#usable(key) === null) return undefined;
    const { value, place, yaml } = given;
    return new YamlNode(
      yaml?.content ?? { kind: 'scalar', value: value instanceof Tuple ? listOf(value) : value },
      place,
      key,
    );
  }

  /** Whether it was last set in a project file, for a whole folder perhaps. */
  isFromProjectFile(key: string): boolean {
    return this.#given.get(key)?.isFromProjectFile ?? false;
  }

  placeOf(key: string): Place | undefined {
    return this.#given.get(key)?.place;
  }

  error(key: string, message: string, hint?: string): StarloomError {
    return new StarloomError({ code: 'InvalidConfig', message, place: this.placeOf(key), hint });
  }

  #usable(key: string): Value | undefined {
    const given = this.#given.get(key);
    if (!given?.misfit) return given ? given.value : this.get(key);
    const { fault, substitute } = given.misfit;
    if (substitute === undefined) throw new StarloomError({ code: 'InvalidConfig', ...fault });
    return substitute;
  }

  /** dbt makes a datetime of a microbatch model's `begin`, and `state:modified` compares the result. */
  #completeBegin(): void {
    const begin = this.#given.get('begin');
    if (this.get('materialized') !== 'incremental' || this.get('incremental_strategy') !== 'microbatch') return;
    const value = typeof begin?.value === 'string' ? parseDateTime(begin.value) : undefined;
    if (begin && value) this.#given.set('begin', { key: 'begin', value, place: begin.place });
  }

  /** Each of the two keys implies the other, and `store_failures_as` has the last word. */
  #reconcileStoredFailures(): void {
    const [kind, isStored] = [this.#given.get('store_failures_as'), this.#given.get('store_failures')];
    if (kind?.value) {
      this.#given.set('store_failures', {
        key: 'store_failures',
        value: kind.value !== 'ephemeral',
        place: kind.place,
      });
    } else if (typeof isStored?.value === 'boolean') {
      const key = 'store_failures_as';
      this.#given.set(key, { ...isStored, key, value: isStored.value ? 'table' : 'ephemeral' });
    }
  }

  #apply(setting: Setting, problems: Problems): void {
    const { key, value, place } = setting;
    const fault = faultOf(setting);
    if (fault) {
      const misfit = setting.misfit ?? (this.isLenient ? misfitOf(setting, fault, this.defaults) : undefined);
      if (!misfit) throw new StarloomError({ code: 'InvalidConfig', ...fault });
      this.#given.set(key, { ...setting, misfit });
      return;
    }
    const spec = CONFIG_KEYS.get(key);
    if (!spec) warnIfMisspelt(setting, problems);
    if (spec?.type === 'hooks') {
      const hooks = [...(this.#hooks[key] ?? []), ...hooksOf(setting)];
      this.#hooks[key] = hooks;
      const shown = hooks.map(({ sql, transaction }) => Dict.of({ sql, transaction, index: null }));
      this.#given.set(key, { key, value: shown, place });
    } else {
      this.#given.set(key, spec?.merge ? { key, value: MERGES[spec.merge](this.get(key), value), place } : setting);
    }
  }
}

function entriesOf(value: Value | undefined): [Value, Value][] {
  return value instanceof Dict ? value.entries() : [];
}

const MERGES = {
  append: (earlier: Value | undefined, later: Value): Value => [...listOf(earlier ?? null), ...listOf(later)],
  update: (earlier: Value | undefined, later: Value): Value => new Dict([...entriesOf(earlier), ...entriesOf(later)]),
  /** `+select` adds grantees, and `select` replaces them. */
  grants: (earlier: Value | undefined, later: Value): Value => {
    const grants = new Dict(entriesOf(earlier));
    for (const [key, grantees] of entriesOf(later)) {
      const privilege = toStr(key).replace(/^\++/, '');
      grants.set(privilege, [
        ...listOf(privilege === key ? null : (grants.get(privilege) ?? null)),
        ...listOf(grantees),
      ]);
    }
    return grants;
  },
} as const;

const nearestKeys = new Map<string, string | undefined>();

/** Projects may invent configs, so an unknown key is no error. One that is nearly a known key is most likely a slip. */
function warnIfMisspelt({ key, place }: Setting, problems: Problems): void {
  if (!nearestKeys.has(key)) {
    const isClose = (known: string): boolean => key.length > 3 && Math.abs(known.length - key.length) <= 1;
    nearestKeys.set(key, nearestNames(key, [...CONFIG_KEYS.keys()].filter(isClose))[0]);
  }
  const nearest = nearestKeys.get(key);
  if (!nearest) return;
  const message = `'${key}' is not a config that Starloom acts on`;
  problems.warn({ event: 'CustomKeyInConfigDeprecation', message, place, hint: `did you mean '${nearest}'?` });
}
