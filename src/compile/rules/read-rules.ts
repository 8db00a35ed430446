import { APPROVAL_KEYS, RULE_KEYS, RULES_FILE_KEYS } from '../../definitions/index.js';
import { describePlace, Problems, type SourceFile } from '../../errors/index.js';
import { checkKeys, isDate, parseMoment, parseYaml, type YamlNode } from '../../project/index.js';
import { RULE_LIMITS, UNADJUSTED } from './definitions.js';
import { literalOf, readAdjustments, readConditions } from './read-terms.js';
import { type Rule, versioned } from './rule.js';

/** A rule, with the entry that names its stage. */
export interface ReadRule {
  readonly rule: Rule;
  readonly stage: YamlNode;
}

/** Rules are never rendered: what looks like a template in them is text. */
export function readRules(files: readonly SourceFile[], problems: Problems): ReadRule[] {
  const ids = new Map<string, YamlNode>();
  const entries = files.flatMap((each) => problems.attempt(() => entriesOf(each, problems)) ?? []);
  return entries.flatMap(
    (entry) =>
      problems.attempt(() => {
        checkKeys(entry, RULE_KEYS, true, problems);
        const id = entry.require('rule_id');
        const earlier = ids.get(idOf(id));
        if (earlier) throw id.error(`the rule_id '${idOf(id)}' is taken`, `see ${describePlace(earlier.place)}`);
        ids.set(idOf(id), id);
        return { rule: readRule(entry, problems), stage: entry.require('stage') };
      }) ?? [],
  );
}

function entriesOf(source: SourceFile, problems: Problems): readonly YamlNode[] {
  if (!source.text.trim()) {
    // A failed export leaves such a file, and the next build would withdraw its rules.
    const [message, hint] = [
      'this file is empty, so any rule that it held is withdrawn',
      "write 'rules: []' if that is meant",
    ];
    problems.warn({ event: 'EmptyRulesFile', message, hint, place: { file: source, offset: 0 } });
  }
  const slips = new Problems();
  const yaml = parseYaml(source, { problems: slips });
  // A second `conditions` in place of the first would adjust other rows than its reader thinks.
  for (const { message, place } of slips.warnings) problems.error({ message: message.replace(/, and .*/, ''), place });
  if (yaml.content.kind === 'list') throw yaml.error('the rules stand in a list under the key "rules"');
  checkKeys(yaml, RULES_FILE_KEYS, true, problems);
  return yaml.get('rules')?.items() ?? [];
}

function idOf(field: YamlNode): string {
  const id = literalOf(field);
  if (id && id === id.trim() && id.length <= RULE_LIMITS.idLength && !/[,\p{Cc}]/u.test(id)) return id;
  throw field.error(`a rule_id has 1 to ${RULE_LIMITS.idLength} characters, with no comma and no space at its ends`);
}

function readRule(entry: YamlNode, problems: Problems): Rule {
  const [effectiveDate, expiryDate] = [dateOf(entry.get('effective_date')), dateOf(entry.get('expiry_date'))];
  if (effectiveDate && expiryDate && expiryDate < effectiveDate) {
    throw entry
      .require('expiry_date')
      .error(`the rule expires (${expiryDate}) before it takes effect (${effectiveDate})`);
  }
  const reason = entry.get('reason');
  return versioned({
    id: idOf(entry.require('rule_id')),
    stage: literalOf(entry.require('stage')),
    reason: reason ? literalOf(reason) : null,
    priority: priorityOf(entry.get('priority')),
    conditions: readConditions(entry.get('conditions'), problems),
    ...readAdjustments(entry.require('adjustments'), problems),
    effectiveDate,
    expiryDate,
    approval: approvalOf(entry.get('approval'), problems),
    scenarios: scenariosOf(entry.get('scenarios')),
    place: entry.place,
  });
}

function priorityOf(field: YamlNode | undefined): number {
  const text = field ? literalOf(field) : '0';
  if (field && !/^[-+]?\d{1,9}$/.test(text)) throw field.error(`'priority' must be a whole number, not '${text}'`);
  return Number(text);
}

function dateOf(field: YamlNode | undefined): string | null {
  if (!field) return null;
  const text = literalOf(field);
  if (isDate(text)) return text;
  throw field.error(`'${field.name}' must be a date written as YYYY-MM-DD, and '${text}' is none`);
}

function approvalOf(field: YamlNode | undefined, problems: Problems): Rule['approval'] {
  if (!field) return null;
  checkKeys(field, APPROVAL_KEYS, true, problems);
  const user = literalOf(field.require('user'));
  if (!user.trim()) throw field.error("an approval needs a 'user'", 'leave the approval out to keep the rule a draft');
  const time = field.get('timestamp');
  if (!time) return { user, timestamp: null };
  const moment = parseMoment(literalOf(time));
  if (!moment) throw time.error(`'${literalOf(time)}' is no time`, 'write it as 2024-01-14T10:00:00Z');
  return { user, timestamp: moment.toISOString() };
}

function scenariosOf(field: YamlNode | undefined): string[] {
  if (!field) return [];
  const names = field.oneOrMany().map((each) => {
    const name = literalOf(each);
    if (name === UNADJUSTED) throw each.error(`'${UNADJUSTED}' is the scenario with no rule at all`);
    if (/^[a-z0-9_]{1,30}$/.test(name)) return name;
    throw each.error(
      "a scenario's name becomes part of a schema's: 1 to 30 lower-case letters, digits and underscores",
    );
  });
  if (!names.length) throw field.error("'scenarios' is empty", 'leave it out to apply the rule in the base');
  return names;
}
