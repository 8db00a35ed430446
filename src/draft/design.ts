import { addDateLookups, addLookup, calendarFields } from './lookups.js';
import { Model, rowCount } from './model.js';
import type { Names } from './names.js';
import { linksFrom, measuresOf, type Role, rolesOf } from './roles.js';
import { type DraftTable, isTime, listed, ownFields, type Survey } from './tables.js';
import { isEventTime, isHousekeeping, rollUpOf, subjectOf } from './words.js';

export interface Design {
  readonly models: readonly Model[];
  /** The name of the date dimension, if a fact has dates. */
  readonly calendar: string | undefined;
}

/** ReadWriteLock what was found into models, under `names` that are free. */
export function design(survey: Survey, names: Names, namedFact: DraftTable | undefined): Design {
  const models = survey.tables.flatMap((table) =>
    rolesOf(survey, table, table === namedFact).map((role) => newModel(survey, names, table, role)),
  );
  const ofKind = (kind: Role['kind']): Model[] => models.filter(({ role }) => role.kind === kind);
  const [dimensions, facts, bridges] = [ofKind('dimension'), ofKind('fact'), ofKind('bridge')];
  const calendar = facts.some((fact) => calendarFields(fact).length) ? names.claim('dim_date') : undefined;
  for (const dimension of dimensions) settleMembers(dimension);
  for (const model of models) addLinks(survey, model, dimensions);
  for (const fact of facts) {
    if (calendar) addDateLookups(fact, calendar);
    settleGrain(survey, fact);
    addMeasures(survey, fact);
  }
  for (const { table, columns, reasons } of models) {
    if (!table.rows) reasons.push('it is empty, so only names, types and tests speak for this');
    const dropped = table.fields.filter(({ alias }) => !columns.has(alias));
    if (dropped.length) reasons.push(`it holds each pair once, and leaves out ${listed(dropped)}`);
    if (table.filter) reasons.push('it is a snapshot, of which the current rows are read');
    reasons.push(...survey.doubts.filter((doubt) => doubt.table === table).map(({ text }) => text));
  }
  return { models: [...dimensions, ...bridges, ...facts], calendar };
}

function newModel(survey: Survey, names: Names, table: DraftTable, role: Role): Model {
  const { kind } = role;
  const words = kind === 'fact' ? subjectOf(table.node.name) : table.entity;
  const name = names.claim([kind === 'dimension' ? 'dim' : kind, ...words].join('_'));
  const fields = kind === 'bridge' ? [...new Set(linksFrom(survey, table).flatMap(ownFields))] : table.fields;
  return new Model(name, role, table, survey.keys.get(table), fields);
}

/** A dimension takes one row for each natural key, and none without one. */
function settleMembers(dimension: Model): void {
  const { table, key, names, reasons } = dimension;
  const entity = table.entity.join('_').replace(/^\d/, 'dim_$&');
  dimension.surrogateKey = names.claim(`${entity}_key`, `${entity}_sk`);
  if (!key) return;
  reasons.push(`its natural key is ${listed(key.fields)}: ${key.why}`);
  if (table.distinctRows < table.rows)
    reasons.push(`exact copies (${rowCount(table.rows - table.distinctRows)}) count once`);
  for (const { name, sql, filled } of key.hasNulls ? key.fields : []) {
    dimension.conditions.push(`${sql} is not null`);
    reasons.push(`check this: it leaves out ${rowCount(table.rows - filled)} with no ${name}`);
  }
  if (!key.hasRivals) return;
  const others = table.fields.filter((field) => !key.fields.includes(field));
  const times = others.filter(isTime).sort((a, b) => Number(isHousekeeping(b)) - Number(isHousekeeping(a)));
  const order = [
    ...times.map(({ alias }) => `${alias} desc nulls last`),
    ...others.filter((field) => !isTime(field)).map(({ alias }) => alias),
  ];
  dimension.numbering = { alias: names.claim('nth'), partition: dimension.identity, order, keepsFirst: true };
  const kept = times[0] ? `the latest by ${times[0].name}` : 'the first in order';
  reasons.push(`check this: different rows share one ${listed(key.fields)}, and it keeps ${kept}`);
}

function addLinks(survey: Survey, model: Model, dimensions: readonly Model[]): void {
  const links = linksFrom(survey, model.table);
  const reaches = (from: Model): boolean =>
    from === model || dimensions.some((next) => from.lookups.some(({ to }) => to === next.name) && reaches(next));
  for (const link of links) {
    const dimension = dimensions.find(({ table }) => table === link.to);
    if (dimension && !reaches(dimension)) {
      addLookup(model, link, dimension, links.filter(({ to }) => to === link.to).length > 1);
    } else {
      const where = link.to === model.table ? 'its own table' : `${link.to.label}, which leads back here`;
      model.reasons.push(`${listed(ownFields(link))} refers to ${where}, so it stays a plain column`);
    }
  }
}

/** No row of a fact is dropped, unless it is an exact copy of one with the same id. */
function settleGrain(survey: Survey, fact: Model): void {
  const { table, key, reasons } = fact;
  const copies = table.rows - table.distinctRows;
  if (key && !key.hasNulls && !key.hasRivals && (key.isMeant || !copies)) {
    reasons.push(`its grain is ${listed(key.fields)}: ${key.why}`);
    fact.isDistinct = copies > 0;
    if (copies) reasons.push(`check this: exact copies (${rowCount(copies)}) count once`);
    return;
  }
  const telling = key?.fields ?? [...linksFrom(survey, table).flatMap(ownFields), ...table.fields.filter(isEventTime)];
  const partition = [...new Set(telling.map(({ alias }) => alias))];
  const order = table.fields.filter((field) => !telling.includes(field)).map(({ alias }) => alias);
  const alias = fact.names.claim('occurrence');
  fact.numbering = { alias, partition, order, keepsFirst: false };
  fact.identity = [...partition, alias];
  reasons.push(`check this: no key tells all its rows apart, so each is kept, and numbered in ${alias}`);
}

function addMeasures(survey: Survey, fact: Model): void {
  const measures = measuresOf(survey, fact.table);
  fact.measures = Object.fromEntries(measures.map((field) => [field.alias, rollUpOf(field)]));
  if (measures.length) fact.reasons.push(`it measures ${measures.map(({ name }) => name).join(', ')}`);
  for (const { name } of fact.table.fields.filter((field) => isEventTime(field) && field.hasFarDates)) {
    fact.reasons.push(`${name} has dates before 1800 or from 2200, so the calendar leaves it out`);
  }
}
