import { type Line, type Problem, printable } from '../errors/index.js';
import type { Alert, AlertKind } from '../project/index.js';
import type { NodeResult } from '../workspace/index.js';
import type { Report } from './report.js';

/** Slack cuts a message off at 40,000 characters. */
const MOST_ITEMS = { json: 200, slack: 20 };
const LONGEST_MESSAGE = 300;

interface Item {
  readonly kind: AlertKind;
  /** Whether keys were lost between two nodes. */
  readonly lineage_break: boolean;
  readonly node: string | null;
  readonly name: string | null;
  readonly data_date: string | null;
  readonly message: string;
  readonly path: string | null;
  readonly line: number | null;
}

/** The body of the one message for this alert. None where the run holds nothing that it is `on`. */
export function alertMessage({ format, on }: Alert, report: Report): object | undefined {
  const all = itemsOf(report).filter(({ kind }) => on.includes(kind));
  if (!all.length) return undefined;
  const items = all.slice(0, MOST_ITEMS[format]);
  const omitted = all.length - items.length;
  const { results, seconds, datesNotRun } = report.result;
  const dates = [...new Set(results.map(({ dataDate }) => dataDate))];
  const summary = summaryOf(report, all, dates);
  if (format === 'slack') {
    const lines = [
      summary,
      ...items.map((each) => lineOf(each, dates.length > 1)),
      omitted ? `… and ${omitted} more` : '',
    ];
    return slackMessage(lines.filter(Boolean).join('\n'));
  }
  const count = (...statuses: string[]): number => results.filter(({ status }) => statuses.includes(status)).length;
  return {
    summary,
    project: report.project ?? null,
    target: report.target ?? null,
    command: report.command,
    invocation_id: report.invocationId ?? null,
    status: report.isInterrupted ? 'interrupted' : report.result.success ? 'success' : 'error',
    started_at: report.startedAt.toISOString(),
    seconds,
    data_dates: dates,
    dates_not_run: datesNotRun,
    counts: { total: results.length, failed: count('error', 'fail'), warned: count('warn'), skipped: count('skipped') },
    alerts: items,
    omitted,
  };
}

/** The gravest first. */
function itemsOf({ result, errors, warnings, isInterrupted }: Report): Item[] {
  const ofRun = (kind: AlertKind, { message, place }: Pick<Problem, 'message' | 'place'>): Item => ({
    kind,
    lineage_break: false,
    node: null,
    name: null,
    data_date: null,
    message: printable(
      message.length > LONGEST_MESSAGE
        ? `${message.slice(0, LONGEST_MESSAGE).replace(/[\ud800-\udbff]$/, '')}…`
        : message,
    ),
    path: place?.path ?? null,
    line: place?.line ?? null,
  });
  const ofNode = (
    kind: AlertKind,
    node: Pick<NodeResult, 'uniqueId' | 'name' | 'dataDate'>,
    message: string,
    place: Line,
  ): Item => ({
    ...ofRun(kind, { message, place }),
    node: node.uniqueId,
    name: node.name,
    data_date: node.dataDate,
  });
  const ofResults = (kind: AlertKind, ...statuses: string[]): Item[] =>
    result.results
      .filter(({ status }) => statuses.includes(status))
      .map((each) => {
        const [problem] = each.problems;
        const isBreak = each.genericTest === 'keys_preserved' && each.status !== 'error';
        const message = `${isBreak ? 'break in lineage: ' : ''}${problem?.message ?? each.message}`;
        return { ...ofNode(kind, each, message, problem?.place ?? each.place), lineage_break: isBreak };
      });
  return [
    ...(isInterrupted ? [ofRun('failure', { message: 'the run was interrupted', place: undefined })] : []),
    ...errors.map((each) => ofRun('failure', each)),
    ...ofResults('failure', 'error', 'fail'),
    ...result.slaBreaches.map((each) => ofNode('sla', each, each.message, each.place)),
    ...ofResults('warning', 'warn'),
    ...warnings.map((each) => ofRun('warning', each)),
  ];
}

function summaryOf(report: Report, items: readonly Item[], dates: readonly string[]): string {
  const { command, project, target, result, errors, isInterrupted } = report;
  const failed = errors.length && !result.results.length ? 'could not start' : 'failed';
  const verdict = isInterrupted ? 'was interrupted' : result.success ? 'finished' : failed;
  const counts = Object.entries({ failure: 'failure', sla: 'broken SLA', warning: 'warning' }).flatMap(
    ([kind, noun]) => {
      const { length } = items.filter((each) => each.kind === kind);
      return length ? `${length} ${noun}${length === 1 ? '' : 's'}` : [];
    },
  );
  const span = [...new Set([dates[0], dates.at(-1)])].join(' to ');
  const about = [`Starloom ${command}`, project && `of ${project}`, target && `on ${target}`, span && `for ${span}`];
  return `${about.filter(Boolean).join(' ')} ${verdict}: ${counts.join(', ')}`;
}

function lineOf({ kind, name, data_date: date, message, path, line }: Item, isDated: boolean): string {
  const subject = [
    kind === 'sla' ? 'SLA' : kind,
    name && `in ${name}`,
    isDated && date && `on ${date}`,
    path && `(${path}:${line})`,
  ];
  return `• ${subject.filter(Boolean).join(' ')}: ${message}`.replace(/\s+/g, ' ');
}

/** With Slack's three control characters escaped and its markup off, no name or value can mention, link or format. */
function slackMessage(text: string): object {
  const escaped = printable(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return { text: escaped, mrkdwn: false, parse: 'none', link_names: false, unfurl_links: false, unfurl_media: false };
}
