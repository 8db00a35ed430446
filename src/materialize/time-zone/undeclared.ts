import { isEphemeral, makesRelation, type Node } from '../../compile/index.js';
import { undeclaredZone, zoneWarning } from '../../session/index.js';
import { type Column, findColumn, isZonedType, withoutTexts } from '../../sql/index.js';
import type { Warehouse } from '../../warehouse/index.js';
import { type Build, warn } from '../build.js';

export const NAMES_ITS_ZONE = /\bat\s+time\s+zone\b|\b(convert_)?timezone\s*\(/i;

const COLUMN = String.raw`(?:[\w"]+\.)*("[^"]+"|\w+)`;
const LOCAL_TYPE = String.raw`(?:date|time|timestamp|datetime|text|varchar|string)\b(?!\s+with\s)`;
/** Each gives another value in another zone, if its column is zoned. Strings are blanked out. */
const CONVERSIONS = [
  String.raw`cast\s*\(\s*${COLUMN}\s+as\s+${LOCAL_TYPE}`,
  String.raw`${COLUMN}\s*::\s*${LOCAL_TYPE}`,
  String.raw`(?:date_?trunc|date_?part)\s*\(\s*,\s*${COLUMN}\s*\)`,
  String.raw`extract\s*\(\s*(?!epoch)\w+\s+from\s+${COLUMN}\s*\)`,
  String.raw`(?:date|year|month|day|hour|strftime|to_char)\s*\(\s*${COLUMN}\s*[,)]`,
  String.raw`${COLUMN}\s*(?:[<>]=?|between)\s*(?:date|timestamp)\s`,
].map((pattern) => new RegExp(String.raw`(?<![\w."])${pattern}`, 'gi'));
const LOCAL_CLOCK = /\b(current_date|localtimestamp|today\s*\(\s*\))/i;

/** The commands that have warned of a model's own SQL. One key mends all, so one warning is enough. */
const told = new WeakSet<Warehouse>();

/** Warns if the session's zone is neither the project's choice nor UTC. `what` is, for one, `its partitions`. */
export async function warnOfZone(build: Build, what: string): Promise<boolean> {
  const zone = await undeclaredZone(build.session);
  if (zone) {
    const { event, ...diagnostic } = zoneWarning(`'${build.node.name}' works out ${what}`, zone);
    warn(build, event, diagnostic);
  }
  return zone !== undefined;
}

/** Warns of a select that reads the local clock, or takes the local day or hour of a zoned column. */
export async function warnOfLocalTimes(build: Build): Promise<void> {
  const { session, dialect, select } = build;
  const { warehouse } = session;
  if (warehouse.timeZone || session.isDry || told.has(warehouse)) return;
  if (!/date|time|today|cast|::|extract|year|month|day|hour|to_char/i.test(select.text)) return;
  if (!(await undeclaredZone(session))) {
    told.add(warehouse);
    return;
  }
  const code = withoutTexts(select.text, dialect);
  const names = CONVERSIONS.flatMap((pattern) => [...code.matchAll(pattern)].map(([, name = '']) => name));
  const zoned = names.length ? await zonedInputs(build) : [];
  const converted = names.find((name) => findColumn(zoned, name));
  const what = LOCAL_CLOCK.exec(code)?.[0] ?? (converted && `the local time of ${converted}`);
  if (what && (await warnOfZone(build, what))) told.add(warehouse);
}

/** The zoned columns of the relations that the node reads, also through views and ephemeral models. */
export async function zonedInputs({ node, scope: { compiler }, session, dialect }: Build): Promise<Column[]> {
  const { nodes } = compiler.manifest;
  const inputs = new Set<Node>([node]);
  const zoned: Column[] = [];
  for (const input of inputs) {
    if (input === node || isEphemeral(input) || input.config.values.materialized === 'view')
      for (const parent of input.parents.flatMap((id) => nodes.get(id) ?? [])) inputs.add(parent);
    if (input === node || !(makesRelation(input) || input.resourceType === 'source')) continue;
    const name = await compiler.relationOf(input, session);
    if (!(await session.find(name))) continue;
    const columns = await session.describe(`select * from ${dialect.qualified(name)}`);
    zoned.push(...columns.filter(({ type }) => isZonedType(type)));
  }
  return zoned;
}
