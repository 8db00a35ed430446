import picocolors from 'picocolors';
import type { Colors } from 'picocolors/types.js';
import { formatDiagnostic, printableJson, toProblem } from '../../errors/index.js';
import type { Problem, StarloomEvent } from '../../index.js';
import type { Display } from '../display.js';
import { commandCompleted, openingLines, resourceReport } from '../log/command-events.js';
import { detailLines } from '../log/detail-events.js';
import { type Level, type LogEntry, type LogLine, reaches } from '../log/entry.js';
import { LogFormatter } from '../log/formatter.js';
import { LogFile } from '../log/log-file.js';
import { NodeEvents } from '../log/node-events.js';
import { GithubStep, withoutCommands } from './github.js';
import { Progress } from './progress.js';
import { StatusLine } from './status-line.js';
import { requireOutput } from './streams.js';
import { counted, printable, withOnlyColors } from './words.js';

const NOTE: LogEntry = { name: 'Note', level: 'info' };
const RESULT_EVENTS = ['PrintEvent', 'ShowNode', 'CompiledNode'];
const LOG_EVENTS = { debug: 'JinjaLogDebug', info: 'JinjaLogInfo', print: 'PrintEvent' } as const;

/** All that the command line prints. A terminal gets colours and a live line; a pipe gets plain lines, or JSON. */
export class Terminal {
  readonly colors: Colors;
  /** Present under GitHub Actions. */
  readonly github: GithubStep | undefined;
  readonly #status: StatusLine | undefined;
  /** Whether it needs the library's `detailedEvents`. */
  readonly wantsDetails: boolean;
  readonly nodeEvents: NodeEvents = new NodeEvents((line) => this.detail(line));
  readonly #formatter: LogFormatter;
  readonly #file: LogFile | undefined;
  readonly #json: boolean;
  /** Whether the console gets a log in one of dbt's formats, in place of Starloom's own lines. */
  readonly #isLog: boolean;
  #hasOpened = false;
  #progress = new Progress(0);
  #logs: NodeJS.WriteStream = process.stdout;
  #hasIntroduced = false;

  constructor(private readonly display: Display) {
    const { stdout, env } = process;
    this.#formatter = new LogFormatter(display.about?.extra);
    this.#json = display.format === 'json';
    this.#isLog = this.#json || display.format === 'debug';
    this.#file =
      display.file && new LogFile(display.file, this.#formatter, (message) => this.warn('LogNotWritten', message));
    this.wantsDetails = this.#isLog || this.#file !== undefined || this.#shows('debug');
    if (env.GITHUB_ACTIONS === 'true') this.github = new GithubStep(env);
    const isLive = Boolean(stdout.isTTY) && env.TERM !== 'dumb' && !this.#isLog;
    this.colors = picocolors.createColors(!this.#json && (display.useColors ?? (isLive && !env.NO_COLOR)));
    if (isLive && this.#shows('info'))
      this.#status = new StatusLine(stdout, () =>
        this.#progress.describe().slice(0, display.width && display.width - 2),
      );
  }

  /** What was asked for. `--quiet` does not hide it. `entry` is what it is in a JSON log. */
  result(text: string, entry: LogEntry = { name: 'PrintEvent', level: 'info' }): void {
    if (!this.#hasIntroduced) requireOutput();
    this.#log(process.stdout, text, entry);
  }

  /** A list that was asked for. In a JSON log each line is an event of its own. */
  results(lines: readonly string[]): void {
    for (const text of this.#json || !lines.length ? lines : [lines.join('\n')]) this.result(text);
  }

  /** What was asked for, as JSON. */
  data(result: unknown): void {
    this.result(
      printableJson(JSON.stringify(result, (_, value) => (typeof value === 'bigint' ? String(value) : value), 2)),
    );
  }

  info(text: string, entry: LogEntry = NOTE): void {
    this.#log(this.#shows(this.#isLog ? entry.level : 'info') ? this.#logs : undefined, text, entry);
  }

  /** An event of dbt's log that Starloom's own output has no line for, unless it is debugging. */
  detail(line: LogLine): void {
    if (!this.wantsDetails) return;
    const isShown = this.#shows(line.level) && (this.#isLog || line.level === 'debug');
    this.#log(isShown ? this.#logs : undefined, line.text, line);
  }

  warn(name: string, message: string): void {
    this.onEvent({ type: 'warning', name, problem: toProblem({ message }) });
  }

  /** Ends the log of the command. */
  finish(command: string, success: boolean): void {
    const report = resourceReport(command, success);
    if (this.display.showsResources) this.info(report.text, { ...report, level: 'info' });
    else this.detail(report);
    this.detail(commandCompleted(command, success));
    this.#file?.close();
  }

  /** Keeps standard output for results that a program reads, and sends the rest to standard error. */
  reserveOutput(): void {
    this.#logs = process.stderr;
  }

  reportErrors(problems: readonly Problem[]): void {
    for (const [index, problem] of problems.entries()) {
      const text = `${this.colors.red('error')}: ${printable(formatDiagnostic(problem))}`;
      this.#complain(index ? `\n${text}` : text, {
        name: 'MainEncounteredError',
        level: 'error',
        data: { exc: problem.message, ...placeOf(problem) },
      });
    }
    if (problems.length > 1) this.#complain(`\n${counted(problems.length, 'error')}.`, NOTE);
    for (const problem of problems) this.annotate('error', 'Starloom stopped', problem);
    this.github?.summarizeErrors(problems);
  }

  /** For an error that is not the user's. */
  reportFault(error: unknown): void {
    const details =
      this.display.showsStacks && error instanceof Error ? error.stack : `${error}\n  hint: --debug shows the stack`;
    const entry: LogEntry = { name: 'MainEncounteredError', level: 'error' };
    // What a fault says has not been cleared of the target's secrets, so it is not stored.
    this.#log(undefined, 'internal error: see the console', entry);
    this.#print(this.#errors, `${this.colors.red('internal error')}: ${details}`, entry);
  }

  /** Under GitHub Actions, whose runner reads both streams. */
  annotate(level: 'error' | 'warning', title: string, problem: Problem): void {
    if (this.github)
      this.#write(this.#json ? process.stderr : this.#logs, this.github.annotation(level, title, problem));
  }

  close(): void {
    this.#status?.stop();
  }

  readonly onEvent = (event: StarloomEvent): void => {
    const { bold, dim, yellow } = this.colors;
    switch (event.type) {
      case 'commandStarted':
        this.#formatter.invocationId = event.invocationId;
        if (this.github) this.github.projectDir = event.projectDir;
        break;
      case 'runStarted':
        if (!this.#hasIntroduced) {
          const data = { node_count: event.total, num_threads: event.threads, target_name: event.target };
          this.info(`${bold(event.project)} on ${event.target}, ${counted(event.threads, 'thread')}`, {
            name: 'ConcurrencyLine',
            level: 'info',
            data,
          });
        }
        this.#hasIntroduced = true;
        this.info(event.dataDate ? `\n${bold(`data date ${event.dataDate}`)}` : '');
        this.#progress = new Progress(event.total);
        this.nodeEvents.passStarted(event.total);
        this.#status?.start();
        break;
      case 'missingParents': {
        const names = printable(event.nodes.map(({ name }) => name).join(', '));
        this.info(`Also building ${counted(event.nodes.length, 'missing parent')}: ${names}`);
        break;
      }
      case 'nodeStarted':
        this.#progress.start(event.node);
        if (event.origin) this.nodeEvents.start(event.origin);
        break;
      case 'nodeFinished': {
        const text = this.#progress.finish(event.result, this.colors);
        if (event.origin) this.nodeEvents.finish(event.result, event.origin, (entry) => this.info(text, entry));
        else this.info(text);
        break;
      }
      case 'warning': {
        const text = printable(formatDiagnostic(event.problem)).replace(/$/m, dim(` [${event.name}]`));
        const entry = this.nodeEvents.during(event.origin, {
          name: event.name,
          level: 'warn',
          data: placeOf(event.problem),
        });
        this.#log(this.#shows('warn') ? this.#errors : undefined, `${yellow('warning')}: ${text}`, entry);
        if (event.problem.place && this.#shows('warn')) this.annotate('warning', event.name, event.problem);
        break;
      }
      case 'log': {
        if (event.level === 'print' && this.display.print === false) break;
        const level = event.level === 'debug' ? 'debug' : 'info';
        const entry = this.nodeEvents.during(event.origin, { name: LOG_EVENTS[event.level], level });
        this.#log(
          event.level === 'print' || this.#shows(level) ? this.#logs : undefined,
          this.#json ? event.message : withOnlyColors(event.message),
          entry,
        );
        break;
      }
      default:
        for (const line of detailLines(event)) this.detail({ ...line, ...this.nodeEvents.during(event.origin, line) });
    }
  };

  #shows(level: Level): boolean {
    return reaches(level, this.display.level);
  }

  /** A JSON log is one stream, as dbt's is. */
  get #errors(): NodeJS.WriteStream {
    return this.#json ? this.#logs : process.stderr;
  }

  #complain(text: string, entry: LogEntry): void {
    this.#log(this.#errors, text, entry);
  }

  /** To the log file, and to the console if a stream is given. */
  #log(stream: NodeJS.WriteStream | undefined, text: string, entry: LogEntry): void {
    if (!this.#hasOpened) {
      // Not sooner, since these lines must have the id of the invocation.
      this.#hasOpened = true;
      for (const line of openingLines(this.display)) this.detail(line);
    }
    if (stream) this.#print(stream, text, entry);
    this.#file?.write({ ...entry, text });
  }

  #print(stream: NodeJS.WriteStream, text: string, entry: LogEntry): void {
    if (this.#isLog && !text) return;
    const isBare = !this.#isLog || (!this.#json && RESULT_EVENTS.includes(entry.name));
    const line = isBare ? text : this.#formatter.format({ ...entry, text }, this.#json ? 'json' : 'debug');
    this.#write(stream, this.github ? withoutCommands(line) : line);
  }

  #write(stream: NodeJS.WriteStream, text: string): void {
    const write = (): boolean => stream.write(`${text}\n`);
    if (this.#status) this.#status.around(write);
    else write();
  }
}

function placeOf({ place }: Problem): Record<string, unknown> {
  return { path: place?.path, line: place?.line };
}
