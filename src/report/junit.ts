import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describePlace, formatDiagnostic, printable } from '../errors/index.js';
import type { NodeResult } from '../workspace/index.js';
import { detailsOf, type Report } from './report.js';

/** What XML 1.0 cannot hold in any spelling. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

type Attributes = Readonly<Record<string, string | number | undefined>>;

interface TestCase {
  readonly suite: string;
  readonly attributes: Attributes;
  readonly seconds: number;
  readonly verdict: 'failure' | 'error' | 'skipped' | undefined;
  readonly message: string;
  readonly details: string;
}

/** A suite for each type of node, and a case for each node on each date. Throws what the file system throws. */
export function writeJunit(path: string, report: Report): void {
  const cases = casesOf(report);
  const timestamp = report.startedAt.toISOString().slice(0, 19);
  const suites = [...new Set(cases.map(({ suite }) => suite))].map((name) => {
    const own = cases.filter(({ suite }) => suite === name);
    const time = own.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3);
    const skipped = own.filter(({ verdict }) => verdict === 'skipped').length;
    return element(
      'testsuite',
      { name, ...totals(own), skipped, time, timestamp },
      `\n${own.map(caseXml).join('\n')}\n`,
    );
  });
  const about = { name: `starloom ${report.command}`, ...totals(cases), time: report.result.seconds.toFixed(3) };
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', about, `\n${suites.join('\n')}\n`)}\n`,
  );
}

function casesOf({ result, errors, isInterrupted, project = 'project' }: Report): TestCase[] {
  const isDated = new Set(result.results.map(({ dataDate }) => dataDate)).size > 1;
  const ofNode = (node: NodeResult): TestCase => {
    const { uniqueId, name, resourceType, dataDate, status, seconds, problems, place, message } = node;
    const { path: file, line } = problems[0]?.place ?? place;
    const breaches = result.slaBreaches.filter((each) => each.uniqueId === uniqueId && each.dataDate === dataDate);
    const verdict =
      status === 'fail'
        ? 'failure'
        : status === 'error'
          ? status
          : ['skipped', 'no-op'].includes(status)
            ? 'skipped'
            : undefined;
    const lead = problems.length ? '' : status === 'warn' ? 'warning: ' : verdict ? `${describePlace(place)}: ` : '';
    return {
      suite: resourceType,
      attributes: { name: isDated ? `${name} on ${dataDate}` : name, classname: uniqueId, file, line },
      seconds,
      verdict,
      message: problems[0]?.message ?? message ?? '',
      details: [lead + detailsOf(node), ...breaches.map((each) => `warning: ${each.message}`)]
        .filter(Boolean)
        .join('\n'),
    };
  };
  const ofRun = (message: string, details: string, attributes: Attributes): TestCase => ({
    suite: 'project',
    attributes: { classname: project, ...attributes },
    seconds: 0,
    verdict: 'error',
    message,
    details,
  });
  return [
    ...errors.map((problem) => {
      const { message, place } = problem;
      return ofRun(message, formatDiagnostic(problem), {
        name: place ? describePlace(place) : 'run',
        file: place?.path,
        line: place?.line,
      });
    }),
    // Else a run that was cut short would read as one in which nothing failed.
    ...(isInterrupted ? [ofRun('the run was interrupted', '', { name: 'run' })] : []),
    ...result.results.map(ofNode),
  ];
}

function totals(cases: readonly TestCase[]): Attributes {
  const count = (wanted: TestCase['verdict']): number => cases.filter(({ verdict }) => verdict === wanted).length;
  return { tests: cases.length, failures: count('failure'), errors: count('error') };
}

function caseXml({ attributes, seconds, verdict, message, details }: TestCase): string {
  const text = verdict === 'skipped' ? '' : escaped(details, /[&<>]/g);
  const inner = verdict ? element(verdict, { message }, text) : text && element('system-out', {}, text);
  return `  ${element('testcase', { ...attributes, time: seconds.toFixed(3) }, inner)}`;
}

function element(name: string, attributes: Attributes, content: string): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const start = [name, ...given.map(([key, value]) => `${key}="${escaped(String(value), /[&<>"\t\n]/g)}"`)].join(' ');
  return content ? `<${start}>${content}</${name}>` : `<${start}/>`;
}

function escaped(text: string, special: RegExp): string {
  return printable(text.replace(NOT_XML, '\ufffd')).replace(special, (character) => `&#${character.charCodeAt(0)};`);
}
