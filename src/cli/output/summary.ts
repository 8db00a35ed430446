import { describePlace, formatDiagnostic, toProblem } from '../../errors/index.js';
import type { NodeResult, RunResult } from '../../index.js';
import { timestamp } from '../log/formatter.js';
import { statusLabel } from './progress.js';
import { formatTable } from './table.js';
import type { Terminal } from './terminal.js';
import { counted, countedTypes, printable, typeName } from './words.js';

/** Closes a run: what went wrong, in full, and then the counts in the form that dbt prints them. */
export function printSummary(
  terminal: Terminal,
  { results, seconds, success, datesNotRun }: RunResult,
  isInterrupted: boolean,
): void {
  terminal.close();
  const withStatus = (...statuses: string[]): NodeResult[] => results.filter(({ status }) => statuses.includes(status));
  for (const { relation, resourceType, sample } of withStatus('success')) {
    if (resourceType === 'seed' && sample)
      terminal.info(`\n${terminal.colors.bold(printable(relation ?? ''))}\n${formatTable(sample)}`);
  }
  const dates = new Set(results.map(({ dataDate }) => dataDate)).size;
  const isDated = dates > 1 || datesNotRun.length > 0;
  const [errors, warnings] = [withStatus('fail', 'error').length, withStatus('warn').length];
  terminal.detail({
    name: 'EndRunResult',
    level: 'debug',
    text: `The run has ${counted(results.length, 'result')}`,
    data: { results: terminal.nodeEvents.results, elapsed_time: seconds, generated_at: timestamp(), success },
  });
  terminal.detail({
    name: 'EndOfRunSummary',
    level: 'info',
    text: `Completed with ${counted(errors, 'error')} and ${counted(warnings, 'warning')}`,
    data: { num_errors: errors, num_warnings: warnings, num_partial_success: 0, keyboard_interrupt: isInterrupted },
  });
  for (const result of [...withStatus('warn'), ...withStatus('fail', 'error')]) report(terminal, result, isDated);

  for (const { name, resourceType, message } of withStatus('skipped')) {
    if (success && resourceType === 'source')
      terminal.result(printable(`\n${name} is ${message}. What depends on it was skipped.`));
  }
  if (datesNotRun.length) {
    terminal.result(
      `\n${counted(datesNotRun.length, 'later date')} did not run. 'starloom retry' goes on from ${results.at(-1)?.dataDate}.`,
    );
  }

  const counts = Object.entries({
    PASS: withStatus('success', 'pass'),
    WARN: withStatus('warn'),
    ERROR: withStatus('error', 'fail'),
    SKIP: withStatus('skipped'),
    'NO-OP': withStatus('no-op'),
    TOTAL: results,
  }).map(([label, { length }]) => [label, length] as const);
  const nodes = [...new Map(results.map((result) => [result.uniqueId, result])).values()];
  const { green, red } = terminal.colors;
  const verdict = isInterrupted ? 'Interrupted' : success ? 'Finished' : 'Finished with errors';
  const span = dates > 1 ? `, for each of ${dates} dates` : '';
  const scope = `in ${seconds.toFixed(2)} s: ${countedTypes(nodes)}${span}.`;
  const line = counts.map((count) => count.join('=')).join(' ');
  const stats = Object.fromEntries(counts.map(([label, count]) => [label.toLowerCase().replace('-', ''), count]));
  terminal.info(`\n${(success ? green : red)(verdict)} ${scope}`, {
    name: 'FinishedRunningStats',
    level: 'info',
    data: { execution_time: seconds, stat_line: countedTypes(nodes) },
  });
  terminal.info(`Done. ${line}`, { name: 'StatsLine', level: 'info', data: { stats } });
  terminal.github?.summarize(`Starloom: ${verdict.toLowerCase()} ${scope}`, line, results, isDated);
}

function report(terminal: Terminal, result: NodeResult, isDated: boolean): void {
  const { status, problems, place, message = status, name, dataDate } = result;
  const [text, data] = [explain(terminal, result, isDated), terminal.nodeEvents.dataOf(result)];
  const heading = printable(
    `${status === 'warn' ? 'Warning' : 'Failure'} in ${typeName(result)} ${name} (${place.path})`,
  );
  if (status === 'warn') terminal.detail({ name: 'RunResultWarning', level: 'warn', text: heading, data });
  else terminal.detail({ name: 'RunResultFailure', level: 'error', text: heading, data });
  if (status === 'warn') terminal.info(text, { name: 'RunResultWarningMessage', level: 'warn', data });
  else terminal.result(text, { name: 'RunResultError', level: 'error', data });
  const title = `${typeName(result)} ${name}${isDated ? ` on ${dataDate}` : ''}`;
  for (const problem of problems.length ? problems : [toProblem({ message })])
    terminal.annotate(status === 'warn' ? 'warning' : 'error', title, { ...problem, place: problem.place ?? place });
}

export function explain({ colors }: Terminal, result: NodeResult, isDated: boolean): string {
  const { name, message, problems, place, sample, storedFailures, dataDate } = result;
  const paragraphs = problems.length ? problems.map(formatDiagnostic) : [`${describePlace(place)}: ${message}`];
  if (sample?.rows.length) paragraphs.push(formatTable(sample));
  if (result.relation && result.status === 'error' && !problems.length)
    paragraphs.push(`${result.relation} is as it was before.`);
  if (storedFailures) paragraphs.push(`All failing rows are in ${storedFailures}.`);
  const heading = `${statusLabel(result, colors)} ${typeName(result)} ${colors.bold(printable(name))}${isDated ? ` on ${dataDate}` : ''}`;
  return `\n${heading}\n${printable(paragraphs.join('\n')).replace(/^/gm, '  ')}`;
}
