import { ADJUSTMENT_KEYS, CONDITION_KEYS, OPERATIONS, OPERATORS } from '../../definitions/index.js';
import type { Problems } from '../../errors/index.js';
import { checkKeys, type YamlNode } from '../../project/index.js';
import { RULE_LIMITS } from './definitions.js';
import type { Adjustment, Condition, Operator, RuleTerms } from './rule.js';

/** A value as it was written. YAML would make `NO` false, `007` seven, and drop the twentieth digit. */
export function literalOf(field: YamlNode): string {
  const { content } = field;
  if (content.kind !== 'scalar') {
    const hint = content.kind === 'mapping' ? 'put quotes around a text that starts with {' : undefined;
    throw field.error(`expected one value for '${field.name}', and not a ${content.kind}`, hint);
  }
  if (field.isNull) throw field.error(`'${field.name}' has no value`, "to find nulls, use the operator 'is null'");
  const text = content.written ?? field.text();
  if (text.includes('\0')) throw field.error(`'${field.name}' holds the character 0, which no warehouse stores`);
  if (Buffer.byteLength(text) <= RULE_LIMITS.valueBytes) return text;
  throw field.error(`a text in a rule may have at most ${RULE_LIMITS.valueBytes} bytes`);
}

function atMost(list: YamlNode, most: number): readonly YamlNode[] {
  const items = list.items();
  if (items.length > most) throw list.error(`'${list.name}' may have at most ${most} entries`);
  return items;
}

export function readConditions(list: YamlNode | undefined, problems: Problems): Condition[] {
  return (list ? atMost(list, RULE_LIMITS.conditions) : []).map((entry) => {
    checkKeys(entry, CONDITION_KEYS, true, problems);
    const operator = operatorOf(entry);
    return {
      field: literalOf(entry.require('field')),
      operator,
      values: valuesOf(entry, operator),
      place: entry.place,
    };
  });
}

function operatorOf(entry: YamlNode): Operator {
  const field = entry.entries().get('operator') ?? entry.require('operator');
  const text = field.isNull ? '' : literalOf(field).trim().toLowerCase().replace(/\s+/g, ' ');
  // Without quotes, YAML takes `>` for the start of a text and `!=` for a tag.
  if (!text) throw field.error("'operator' has no value", 'put quotes around it, as in ">" or "!="');
  return field.choice(Object.keys(OPERATORS) as Operator[], text);
}

function valuesOf(entry: YamlNode, operator: Operator): string[] {
  const takes = OPERATORS[operator];
  const field = entry.entries().get('value');
  if (takes === 'none') {
    if (field && !field.isNull) throw field.error(`the operator '${operator}' takes no value`);
    return [];
  }
  if (!field) throw entry.error(`the operator '${operator}' needs a 'value'`);
  if (takes === 'one') return [literalOf(field)];
  const items = field.content.kind === 'list' ? atMost(field, RULE_LIMITS.listValues) : [];
  if (takes === 'pair' && items.length !== 2) throw field.error("'between' takes two values, as in [1, 10]");
  if (!items.length) throw field.error(`'${operator}' takes a list of values, as in [BOND, LOAN]`);
  return items.map(literalOf);
}

export function readAdjustments(list: YamlNode, problems: Problems): Pick<RuleTerms, 'adjustments' | 'excludes'> {
  const entries = atMost(list, RULE_LIMITS.adjustments);
  if (!entries.length) throw list.error("'adjustments' is empty");
  const adjustments: Adjustment[] = [];
  for (const entry of entries) {
    checkKeys(entry, ADJUSTMENT_KEYS, true, problems);
    const operation = entry.require('operation').choice(OPERATIONS);
    if (operation === 'exclude') {
      const extra = entry.get('field') ?? entry.get('value');
      if (extra) throw extra.error(`'exclude' drops the whole row, and takes no '${extra.name}'`);
      if (entries.length > 1) throw entry.error("a rule that drops its rows has no other adjustment beside 'exclude'");
      return { adjustments: [], excludes: true };
    }
    const field = literalOf(entry.require('field'));
    const same = adjustments.filter((each) => each.field.toLowerCase() === field.toLowerCase());
    if (same.length === RULE_LIMITS.adjustmentsOfOneField) {
      throw entry.error(`a rule may adjust one field at most ${same.length} times`, 'split it into two rules');
    }
    adjustments.push({ field, operation, value: operandOf(entry, operation), place: entry.place });
  }
  return { adjustments, excludes: false };
}

function operandOf(entry: YamlNode, operation: Adjustment['operation']): string | null {
  const field = entry.entries().get('value');
  // A value that was left blank is more likely forgotten than meant as null.
  const isNull = field?.isNull && field.content.kind === 'scalar' && field.content.written;
  if (isNull && operation === 'set') return null;
  if (field && !field.isNull) return literalOf(field);
  throw entry.error(
    `'${operation}' needs a 'value'`,
    operation === 'set' ? 'write null to empty the field' : undefined,
  );
}
