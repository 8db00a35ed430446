export { loadRows, type Staged } from './load-rows.js';
export { SessionPool } from './pool.js';
export { type MakeScratch, type ReplaceObserver, Session, type WriteGuard } from './session.js';
export { undeclaredZone, zoneWarning } from './time-zone.js';
