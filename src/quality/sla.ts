import type { Manifest, Node } from '../compile/index.js';
import { SLA_KEYS } from '../definitions/index.js';
import { Problems } from '../errors/index.js';
import { checkKeys, type YamlNode } from '../project/index.js';
import { Dict, toStr } from '../template/index.js';

const UNIT_SECONDS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    'ms millisecond': 0.001,
    's sec second': 1,
    'm min minute': 60,
    'h hr hour': 3600,
    'd day': 86_400,
  }).flatMap(([names, seconds]) => names.split(' ').map((name) => [name, seconds] as const)),
);
const PART = /(\d+(?:\.\d+)?)\s*([a-z]+)\s*/g;

/** The limits in a node's `sla` config. */
export interface Sla {
  readonly duration: { readonly seconds: number; readonly text: string } | undefined;
  /** A share of the median. */
  readonly rowChange: number | undefined;
}

/** The limits of each node that has some, by unique id. */
export function readSlas({ nodes, project }: Manifest, problems: Problems = new Problems()): Map<string, Sla> {
  const slas = new Map<string, Sla>();
  const { isStrict } = project.root.file.policy;
  for (const node of nodes.values()) {
    const yaml = node.config.yamlOf('sla');
    // A dbt project may have a config of this name for its own ends.
    if (!yaml || !(isStrict || looksLikeLimits(node))) continue;
    const own = isStrict ? problems : new Problems();
    const sla = own.attempt(() => {
      checkKeys(yaml, SLA_KEYS, true, own);
      return readSla(yaml);
    });
    if (sla) slas.set(node.uniqueId, sla);
    else if (!isStrict) {
      const message = "this 'sla' is not checked, since it is not of the form {duration: 5m, row_change: 0.5}";
      problems.warn({ event: 'SlaNotChecked', message, place: yaml.place });
    }
  }
  return slas;
}

function looksLikeLimits({ config }: Node): boolean {
  const value = config.get('sla');
  return value instanceof Dict && Object.keys(SLA_KEYS).some((key) => value.get(key) !== undefined);
}

function readSla(yaml: YamlNode): Sla {
  const [duration, change] = [yaml.get('duration'), yaml.get('row_change')];
  return { duration: duration && readDuration(duration), rowChange: change && readShare(change) };
}

function readDuration(node: YamlNode): NonNullable<Sla['duration']> {
  const given = node.text().trim().toLowerCase();
  const text = /^[\d.]+$/.test(given) ? `${given}s` : given;
  let seconds = 0;
  const rest = text.replace(PART, (_, count: string, unit: string) => {
    seconds += Number(count) * (UNIT_SECONDS.get(unit) ?? UNIT_SECONDS.get(unit.replace(/s$/, '')) ?? Number.NaN);
    return '';
  });
  if (text && !rest && seconds >= 0) return { seconds, text };
  throw node.error(`'duration' must be a length of time, not '${given}'`, 'write it as 90s, 5m or 1h30m');
}

function readShare(node: YamlNode): number {
  const text = toStr(node.toValue());
  if (text.trim() && Number(text) >= 0) return Number(text);
  throw node.error(`'row_change' must be a share, not '${text}'`, 'write a half as 0.5');
}

/** In words, if it took longer than its limit. */
export function tooSlow({ duration }: Sla, seconds: number): string | undefined {
  return duration && seconds > duration.seconds ? `took ${seconds} s, and may take ${duration.text}` : undefined;
}

/** In words, if its count is too far from the median of its earlier ones. */
export function movedTooFar({ rowChange }: Sla, count: number, earlier: readonly number[]): string | undefined {
  if (rowChange === undefined || !earlier.length) return undefined;
  const sorted = earlier.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = ((sorted[Math.floor(middle)] ?? 0) + (sorted[Math.ceil(middle)] ?? 0)) / 2;
  const share = count === median ? 0 : Math.abs(count - median) / median;
  if (share <= rowChange) return undefined;
  const number = (value: number): string => value.toLocaleString('en-US', { maximumFractionDigits: 2 });
  const move = `${median ? `${number(share * 100)}% ` : ''}${count > median ? 'above' : 'below'}`;
  return `has a row count of ${number(count)}, ${move} its recent median of ${number(median)}, and may move by ${number(rowChange * 100)}%`;
}
