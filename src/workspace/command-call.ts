import { randomUUID } from 'node:crypto';
import { maskSqlSecrets } from '../artifacts/index.js';
import type { Node } from '../compile/index.js';
import {
  formatDiagnostic,
  maskSecrets,
  type Problems,
  StarloomError,
  toProblem,
  type Warning,
} from '../errors/index.js';
import { type Environment, type Flags, type Invocation, parseYaml, secretsOf } from '../project/index.js';
import type { Outcome } from '../run/index.js';
import { Dict, fromPlain, toPlain } from '../template/index.js';
import { originOf } from './event-origin.js';
import type { StarloomEvent } from './events.js';
import type { RunOptions } from './options.js';
import { type Treatment, warningPolicy } from './warning-policy.js';

/** Options that are no flags, or that may hold secrets. */
const UNRECORDED = ['env', 'onEvent', 'signal', 'args', 'unsaved', 'parseCache', 'detailedEvents', 'interruptibly'];

/** One call of a command. All that it reports passes through here, where secrets are taken out. */
export class CommandCall implements Invocation {
  readonly id: string = randomUUID();
  readonly startedAt: Date = new Date();
  readonly env: Environment;
  readonly vars: Dict;
  readonly flags: Flags;
  readonly args: Readonly<Record<string, unknown>>;
  /** Grows when the target is read. */
  readonly secrets: string[];
  readonly #treatmentOf: (event: string) => Treatment;
  readonly #warned = new Set<string>();

  constructor(
    readonly command: string,
    private readonly options: RunOptions,
  ) {
    this.env = options.env ?? process.env;
    this.secrets = secretsOf(this.env);
    this.vars = readMapping(options.vars, '--vars');
    const { fullRefresh = false, storeFailures = false, empty = false, failFast = false, warnError = false } = options;
    this.flags = {
      fullRefresh,
      resetHistory: options.resetHistory ?? false,
      storeFailures,
      empty,
      failFast,
      warnError,
    };
    const recorded = Object.entries(options).filter(([key, value]) => value !== undefined && !UNRECORDED.includes(key));
    this.#treatmentOf = warningPolicy(warnError, readMapping(options.warnErrorOptions, '--warn-error-options'));
    this.args = {
      indirect_selection: 'eager',
      ...Object.fromEntries(recorded.map(([key, value]) => [key.replace(/[A-Z]/g, '_$&').toLowerCase(), value])),
      select: [options.select ?? []].flat(),
      exclude: [options.exclude ?? []].flat(),
      vars: this.recordable(this.vars),
      // JSON would turn 1.0 into 1 and round a long integer, and `retry` must see what this run saw.
      vars_text: typeof options.vars === 'string' ? this.mask(options.vars) : undefined,
      which: command,
    };
  }

  readonly log: Invocation['log'] = (level, message) => this.emit({ type: 'log', level, message: this.mask(message) });

  readonly isError = (event: string): boolean => this.#treatmentOf(event) === 'error';

  readonly warn = (warning: Warning): void => {
    if (this.isError(warning.event)) throw new StarloomError(warning);
    this.notice(warning);
  };

  /** A warning that is never made an error, since it must not change how a run ends. */
  readonly notice = (warning: Warning): void => {
    // Templates are rendered when they are read and again when they are run, for each date.
    const text = formatDiagnostic(warning);
    if (this.#warned.has(text) || this.#treatmentOf(warning.event) === 'silence') return;
    this.#warned.add(text);
    this.emit({ type: 'warning', name: warning.event, problem: toProblem(warning, this.secrets) });
  };

  get isDetailed(): boolean {
    return this.options.detailedEvents ?? false;
  }

  /** An event is of the node that is being worked on, unless another is given. */
  emit(event: StarloomEvent, node?: Node, outcome?: Outcome): void {
    this.options.onEvent?.(this.isDetailed ? { ...event, origin: originOf(this.secrets, node, outcome) } : event);
  }

  /** Runs a synchronous step that may take long, and that can be dropped half-way. */
  async compute<T>(step: () => T): Promise<T> {
    return this.options.interruptibly ? this.options.interruptibly(step) : step();
  }

  maskSql(sql: string): string {
    return maskSqlSecrets(this.mask(sql));
  }

  mask(text: string): string {
    return maskSecrets(text, this.secrets);
  }

  /** A mapping as JSON, without secrets. */
  recordable(mapping: Dict): unknown {
    return JSON.parse(JSON.stringify(toPlain(mapping)), (_, value) =>
      typeof value === 'string' ? this.mask(value) : value,
    );
  }

  /** Passes on the warnings that were gathered, and throws the errors. */
  report(problems: Problems): void {
    for (const warning of problems.warnings) problems.attempt(() => this.warn(warning));
    problems.throwIfAny();
  }

  /** Runs a command's work, so that what it throws holds no secret. */
  async guard<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof StarloomError)) throw error;
      throw new StarloomError(error.diagnostics.map((each) => toProblem(each, this.secrets)));
    }
  }
}

/** The value of an option that is an object, or YAML for one. */
export function readMapping(option: Readonly<Record<string, unknown>> | string | undefined, flag: string): Dict {
  const value = typeof option === 'string' ? parseYaml({ path: flag, text: option }).toValue() : fromPlain(option);
  if (value === null || value instanceof Dict) return value ?? new Dict();
  throw new StarloomError({ message: `${flag} takes a mapping`, hint: `write it as ${flag} '{key: value}'` });
}
