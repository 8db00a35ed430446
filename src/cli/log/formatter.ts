import { randomUUID } from 'node:crypto';
import { printableJson } from '../../errors/index.js';
import type { Format, LogLine } from './entry.js';

/** dbt's codes for the events that Starloom has too. */
const CODES: Readonly<Record<string, string>> = {
  AdapterRegistered: 'E034',
  ArtifactWritten: 'P001',
  CatchableExceptionOnRun: 'W002',
  CommandCompleted: 'Q039',
  CompiledNode: 'Q042',
  ConcurrencyLine: 'Q027',
  EndOfRunSummary: 'Z030',
  EndRunResult: 'Q037',
  FinishedRunningStats: 'E047',
  FoundStats: 'W006',
  JinjaLogDebug: 'I063',
  JinjaLogInfo: 'I062',
  JinjaLogWarning: 'I061',
  LogFreshnessResult: 'Q018',
  LogFunctionResult: 'Q047',
  LogHookEndLine: 'Q033',
  LogHookStartLine: 'Q032',
  LogModelResult: 'Q012',
  LogNodeNoOpResult: 'Q019',
  LogSeedResult: 'Q016',
  LogSnapshotResult: 'Q015',
  LogStartLine: 'Q011',
  LogTestResult: 'Q007',
  MainEncounteredError: 'Z002',
  MainReportArgs: 'A002',
  MainReportVersion: 'A001',
  NodeFinished: 'Q025',
  NodeStart: 'Q024',
  NoNodesForSelectionCriteria: 'M030',
  Note: 'Z050',
  NothingToDo: 'Q035',
  PrintEvent: 'Z052',
  ResourceReport: 'Z051',
  RunResultError: 'Z024',
  RunResultFailure: 'Z022',
  RunResultWarning: 'Z021',
  RunResultWarningMessage: 'Z046',
  ShowNode: 'Q041',
  SkippingDetails: 'Q034',
  SQLQuery: 'E016',
  SQLQueryStatus: 'E017',
  StatsLine: 'Z023',
};

/** In UTC, with the six digits of fraction that dbt's readers parse. */
export function timestamp(time: number | string = Date.now()): string {
  return new Date(time).toISOString().replace('Z', '000Z');
}

/** Writes a line in one of dbt's log formats. */
export class LogFormatter {
  /** A command that opens no project has none of its own. */
  invocationId: string = randomUUID();

  constructor(private readonly extra: Readonly<Record<string, string>> = {}) {}

  format({ text, name, level, data, thread = 'MainThread' }: LogLine, format: Format): string {
    const msg = text.replace(/^\n+/, '');
    const ts = timestamp();
    if (format === 'text') return `${ts.slice(11, 19)}  ${msg}`;
    if (format !== 'json') return `${ts.slice(11, -1)} [${level.padEnd(5)}] [${thread}]: ${msg}`;
    const info = {
      category: '',
      code: CODES[name] ?? '',
      extra: this.extra,
      invocation_id: this.invocationId,
      level,
      msg,
      name,
      pid: process.pid,
      thread,
      ts,
    };
    // A statement is long, and would be in the line a third time.
    return printableJson(JSON.stringify({ data: name === 'SQLQuery' ? data : { msg, ...data }, info }));
  }

  /** Sets one command's lines apart from those before it in a file of text. */
  heading(): string {
    const rule = '='.repeat(30);
    return `\n${rule} ${timestamp()} | ${this.invocationId} ${rule}`;
  }
}
