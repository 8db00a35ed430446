export { doBookkeeping } from './bookkeeping.js';
export type { Report } from './report.js';
export { RunHistory } from './run-history.js';
export { SLA_EVENT, SlaWatch } from './sla-watch.js';
