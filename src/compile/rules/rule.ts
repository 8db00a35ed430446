import type { OPERATIONS, OPERATORS } from '../../definitions/index.js';
import type { Place } from '../../errors/index.js';
import { md5 } from '../../project/index.js';
import { UNADJUSTED } from './definitions.js';

export type Operator = keyof typeof OPERATORS;
export type Operation = (typeof OPERATIONS)[number];

/** Values are kept as they were written. Only the column's type says what they mean. */
export interface Condition {
  readonly field: string;
  readonly operator: Operator;
  readonly values: readonly string[];
  readonly place?: Place;
}

export interface Adjustment {
  readonly field: string;
  readonly operation: Exclude<Operation, 'exclude'>;
  readonly value: string | null;
  readonly place?: Place;
}

/** All that a rule says. A copy that was read back from the warehouse has no places. */
export interface RuleTerms {
  readonly id: string;
  /** As the rule names it. */
  readonly stage: string;
  readonly reason: string | null;
  readonly priority: number;
  readonly conditions: readonly Condition[];
  /** Whether it drops its rows. It then has no adjustments. */
  readonly excludes: boolean;
  readonly adjustments: readonly Adjustment[];
  readonly effectiveDate: string | null;
  readonly expiryDate: string | null;
  /** Null for a draft. */
  readonly approval: { readonly user: string; readonly timestamp: string | null } | null;
  /** Empty for a rule of the base. */
  readonly scenarios: readonly string[];
  readonly place?: Place;
}

export interface Rule extends RuleTerms {
  /** Changes with any of its terms. */
  readonly version: string;
}

/** The stored copy of a rule. `ruleFromJson` must read it in every later release. */
export function ruleToJson(rule: RuleTerms): string {
  return JSON.stringify({
    rule_id: rule.id,
    stage: rule.stage,
    reason: rule.reason,
    priority: rule.priority,
    conditions: rule.conditions.map(({ field, operator, values }) => ({ field, operator, values })),
    excludes: rule.excludes,
    adjustments: rule.adjustments.map(({ field, operation, value }) => ({ field, operation, value })),
    effective_date: rule.effectiveDate,
    expiry_date: rule.expiryDate,
    approval: rule.approval,
    scenarios: rule.scenarios,
  });
}

export function ruleFromJson(json: string): Rule {
  const { rule_id: id, effective_date: effectiveDate, expiry_date: expiryDate, ...rest } = JSON.parse(json);
  return versioned({ id, effectiveDate, expiryDate, ...rest });
}

export function versioned(terms: RuleTerms): Rule {
  return { ...terms, version: md5(ruleToJson(terms)).slice(0, 16) };
}

/** By code unit, so that the order is the same on every machine. */
export function inRuleOrder(rules: readonly Rule[]): Rule[] {
  return rules.toSorted((a, b) => a.priority - b.priority || (a.id < b.id ? -1 : 1));
}

export function versionsOf(rules: readonly Rule[] = []): string[] {
  return rules.map(({ version }) => version);
}

/** An edited rule is another one. */
export function rulesNotIn(rules: readonly Rule[] = [], others: readonly Rule[] = []): Rule[] {
  return rules.filter((rule) => !others.some(({ version }) => version === rule.version));
}

export function areSameRules(some: readonly Rule[] | undefined, others: readonly Rule[] | undefined): boolean {
  return String(versionsOf(some)) === String(versionsOf(others));
}

/** Why a build for that date leaves a rule out, if it does. */
export type RuleStatus = 'in force' | 'draft' | 'scenario' | 'not yet effective' | 'expired';

export function statusOf(rule: Rule, date: string): RuleStatus {
  if (rule.expiryDate !== null && rule.expiryDate < date) return 'expired';
  if (rule.effectiveDate !== null && date < rule.effectiveDate) return 'not yet effective';
  if (rule.scenarios.length) return 'scenario';
  return rule.approval ? 'in force' : 'draft';
}

/** The rules that a build for that date applies. */
export function rulesInForce(rules: readonly Rule[] | undefined, date: string): Rule[] {
  return (rules ?? []).filter((rule) => statusOf(rule, date) === 'in force');
}

/** A scenario has the base's rules, the drafts, and its own. */
export function rulesInScenario(rules: readonly Rule[] | undefined, date: string, scenario: string): Rule[] {
  const applies = (rule: Rule): boolean => {
    const status = statusOf(rule, date);
    return status === 'scenario' ? rule.scenarios.includes(scenario) : status === 'in force' || status === 'draft';
  };
  return scenario === UNADJUSTED ? [] : (rules ?? []).filter(applies);
}
