export { type Adjusted, Adjuster } from './adjuster.js';
export type { AdjustOptions, Job, Recalculation } from './job.js';
export {
  type FigureChange,
  figureChange,
  groupingsOf,
  type Measure,
  measuresOf,
  rolledUp,
  totalsOf,
} from './measures.js';
export { hasActiveHooks } from './recalculation/reach.js';
export { checkRules } from './rules/bind.js';
export { conditionOn } from './rules/conditions.js';
export { kindOf, RuleError } from './rules/values.js';
export { inputsOf, isCustom, keepsHistory, stageName } from './stages.js';
export { Ledger, UNRECORDED } from './trail/ledger.js';
export {
  type AuditEntry,
  type AuditedRule,
  type AuditTrail,
  readTrail,
  rulesThatChanged,
} from './trail/read-trail.js';
export { type RuleTrial, tryRules, type ValueChange } from './try-rules.js';
