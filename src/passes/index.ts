export { checkRulesOf } from './check-rules.js';
export { Passes, publishRule } from './passes.js';
export { datesOf, loadForDate, PENDING_KEY, RESUME_KEY, runDates } from './run-dates.js';
export { beginRun, checkOutputs } from './run-outputs.js';
export { withReports } from './with-reports.js';
