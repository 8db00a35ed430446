export { CommandCall, readMapping } from './command-call.js';
export type { StarloomEvent } from './events.js';
export { filesOf, type ProjectLayout, readLayout } from './layout.js';
export { keepsHistory, type Loaded, load, reportMissingVars } from './load-project.js';
export { type OpenProject, withProject } from './open-project.js';
export type { ProjectOptions, RunOptions, SelectOptions } from './options.js';
export {
  type NodeResult,
  type NodeSummary,
  type RunResult,
  type SlaBreach,
  summarize,
  summarizeWithout,
  type Table,
  toNodeResult,
  toTable,
} from './results.js';
export { checkChoice, hasContent, type Selected, selectNodes, warnIfNone } from './selection.js';
export { fileStamp, projectStamp } from './stamps.js';
export { withStatementListener } from './statement-listener.js';
export { readTarget, type Target } from './target.js';
export { Workspace } from './workspace.js';
export { saveManifest, writeArtifacts } from './write-artifacts.js';
