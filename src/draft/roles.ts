import { type DraftTable, type Field, type Link, ownFields, type Survey } from './tables.js';
import { isEventTime, isHousekeeping, isName, isQuantity, looksLikeId } from './words.js';

export interface Role {
  readonly kind: 'dimension' | 'fact' | 'bridge';
  readonly why: string;
}

export function linksFrom({ links }: Survey, table: DraftTable): Link[] {
  const position = (link: Link): number => Math.max(...ownFields(link).map((field) => table.fields.indexOf(field)));
  return links.filter(({ from }) => from === table).sort((a, b) => position(a) - position(b));
}

export function measuresOf(survey: Survey, table: DraftTable): Field[] {
  const keys = [...(survey.keys.get(table)?.fields ?? []), ...linksFrom(survey, table).flatMap(ownFields)];
  return table.fields.filter((field) => isQuantity(field) && !isHousekeeping(field) && !keys.includes(field));
}

/** What a table becomes. One of events that others refer to is both a dimension and a fact. */
export function rolesOf(survey: Survey, table: DraftTable, isNamedFact: boolean): Role[] {
  const links = linksFrom(survey, table).filter(({ to }) => to !== table);
  const referrers = survey.links.filter(({ from, to }) => to === table && from !== table).map(({ from }) => from.label);
  const hasMeasures = measuresOf(survey, table).length > 0;
  const hasDates = table.fields.some(isEventTime);
  const hasNames = table.fields.some(isName);
  const traits = [
    ...(links.length ? [`refers to ${labelled(links.map(({ to }) => to.label))}`] : []),
    ...(hasMeasures || hasDates
      ? [`has ${[hasDates && 'dates', hasMeasures && 'measures'].filter(Boolean).join(' and ')}`]
      : []),
  ];
  const fact: Role = { kind: 'fact', why: isNamedFact ? '--fact names it' : `it ${traits.join(', and ')}` };

  if (referrers.length) {
    const dimension: Role = { kind: 'dimension', why: `it is referred to by ${labelled(referrers)}` };
    const isEvents = !hasNames && (hasDates ? links.length > 0 || hasMeasures : hasMeasures && links.length >= 2);
    return isNamedFact || isEvents ? [dimension, fact] : [dimension];
  }
  if (isNamedFact) return [fact];
  if (links.length >= 2 && !hasMeasures && !hasDates && !hasNames) return [pairingRole(survey, table, links)];
  const isEvents = hasNames
    ? hasDates && hasMeasures && links.length >= 2
    : links.length > 0
      ? hasDates || hasMeasures
      : hasDates && hasMeasures;
  if (isEvents) return [fact];
  if (!survey.keys.get(table)) return [{ kind: 'fact', why: 'it has no key that could name a member' }];
  return [{ kind: 'dimension', why: 'it has a key, and describes things rather than events' }];
}

/** A bridge holds each pair once, and has no place for a pair with a side missing. */
function pairingRole(survey: Survey, table: DraftTable, links: readonly Link[]): Role {
  const sides = labelled(links.map(({ to }) => to.label));
  const linking = links.flatMap(ownFields);
  const others = table.fields.filter(
    (field) => !linking.includes(field) && !looksLikeId(field) && !isHousekeeping(field),
  );
  if (others.length || survey.repeating.has(table)) {
    return { kind: 'fact', why: `it refers to ${sides}, and says more than which belong together` };
  }
  return links.some(({ nulls, orphans }) => nulls || orphans)
    ? { kind: 'fact', why: `it pairs ${sides}, but a bridge could not hold its rows that lack a side` }
    : { kind: 'bridge', why: `it pairs ${sides}, and has no measures or dates` };
}

function labelled(labels: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(new Set(labels));
}
