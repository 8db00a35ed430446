import type { Problems } from '../../../errors/index.js';
import { isDate, type YamlNode } from '../../../project/index.js';
import { isoFormat, parseDateTime, toStr } from '../../../template/index.js';
import type { BuildNode, Node } from '../../nodes.js';

const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?)? ?(Z|[-+]\d\d:?\d\d)?$/;

/** Gives the date in ISO form with its offset. A date without one is in the machine's time zone, as in dbt. */
export function readDeprecationDate(entry: YamlNode | undefined): string | null {
  const node = entry?.get('deprecation_date');
  if (!node) return null;
  const [, date = '', time = '00:00', seconds = ':00', zone] =
    MOMENT.exec(isoFormat(parseDateTime(node.text()) ?? null) ?? node.text()) ?? [];
  const local = `${date}T${time}${seconds}`;
  if (Number.isNaN(Date.parse(local)) || !isDate(date)) {
    throw node.error(`'deprecation_date' must be a date such as 2030-01-31, and '${node.text()}' is none`);
  }
  const offset = zone ?? /[-+]\d{4}/.exec(new Date(local).toTimeString())?.[0] ?? 'Z';
  return local + offset.replace('Z', '+0000').replace(/:?(\d\d)$/, ':$1');
}

export function warnOfDeprecations(nodes: ReadonlyMap<string, Node>, now: Date, problems: Problems): void {
  const deprecation = (node: Node | undefined): { name: string; day: string; isPast: boolean } | undefined => {
    const date = node?.resourceType === 'model' && node.model?.deprecationDate;
    return date ? { name: label(node), day: date.slice(0, 10), isPast: Date.parse(date) < now.getTime() } : undefined;
  };
  for (const node of nodes.values()) {
    if (node.resourceType !== 'model') continue;
    const own = deprecation(node);
    if (own?.isPast) {
      const message = `${own.name} was deprecated on ${own.day}`;
      problems.warn({ event: 'DeprecatedModel', message, place: node.place, hint: 'disable or remove it' });
    }
    for (const id of node.parents) {
      const parent = nodes.get(id);
      const theirs = deprecation(parent);
      if (!theirs) continue;
      problems.warn({
        event: theirs.isPast ? 'DeprecatedReference' : 'UpcomingReferenceDeprecation',
        message: `'${node.name}' uses ${theirs.name}, which ${theirs.isPast ? 'was' : 'will be'} deprecated on ${theirs.day}`,
        place: node.dependencies.refs.find((each) => each.name === parent?.name)?.place ?? node.place,
      });
    }
  }
}

function label({ name, model }: BuildNode): string {
  return model && model.version !== null ? `version ${toStr(model.version)} of '${name}'` : `'${name}'`;
}
