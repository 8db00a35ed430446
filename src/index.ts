export type { AuditEntry, AuditedRule, AuditTrail, FigureChange, Recalculation, ValueChange } from './adjust/index.js';
export { type AdjustApplyOptions, type AdjustApplyResult, adjustApply } from './commands/adjust/apply.js';
export { type AdjustLogOptions, adjustLog } from './commands/adjust/log.js';
export {
  type AdjustPreviewOptions,
  type AdjustPreviewResult,
  adjustPreview,
  type PreviewedNode,
  type PreviewedRule,
} from './commands/adjust/preview.js';
export { build, run, seed, snapshot, test } from './commands/build/build.js';
export { type CleanOptions, type CleanResult, clean } from './commands/clean.js';
export { type CloneOptions, clone } from './commands/clone.js';
export { type CompiledNode, type CompileOptions, type CompileResult, compile } from './commands/compile/compile.js';
export { type DebugCheck, type DebugOptions, type DebugResult, debug, profilesFolder } from './commands/debug.js';
export { type DepsOptions, type DepsResult, deps } from './commands/deps.js';
export { type DiffOptions, type DiffResult, diff } from './commands/diff.js';
export { type DocsOptions, type DocsResult, generateDocs } from './commands/docs/generate.js';
export { type DocsServer, type ServeDocsOptions, serveDocs } from './commands/docs/serve.js';
export {
  type AirflowOptions,
  type ExportOptions,
  type ExportResult,
  exportAirflow,
  exportPowerBi,
  exportStepFunctions,
  type StepFunctionsOptions,
} from './commands/export.js';
export { type InitOptions, type InitResult, init } from './commands/init/init.js';
export {
  type LineageColumn,
  type LineageEdge,
  type LineageOptions,
  type LineageResult,
  lineage,
} from './commands/lineage.js';
export { type ListedNode, ls } from './commands/list.js';
export { type ParseResult, parse } from './commands/parse.js';
export { type RetryOptions, retry } from './commands/retry.js';
export { type RunOperationOptions, runOperation } from './commands/run-operation.js';
export {
  type RecordedNode,
  type RecordedRun,
  type RecordedTest,
  type RunsOptions,
  type RunsResult,
  runs,
} from './commands/runs.js';
export {
  type ScenarioDropOptions,
  type ScenarioDropResult,
  type ScenarioResult,
  type ScenarioRunOptions,
  type ScenarioRunResult,
  scenarioDrop,
  scenarioRun,
} from './commands/scenario/scenario.js';
export { type SchemasOptions, writeSchemas } from './commands/schemas.js';
export { type ShowOptions, type ShowResult, show } from './commands/show.js';
export { type SourceFreshnessOptions, sourceFreshness } from './commands/source-freshness.js';
export { type StarDraftOptions, type StarDraftResult, starDraft } from './commands/star-draft.js';
export { type TracedNode, type TraceOptions, type TraceResult, trace } from './commands/trace.js';
export { type Problem, StarloomError } from './errors/index.js';
export { VERSION } from './project/index.js';
export type { Comparison as ScenarioComparison, ScenarioFigure, ScenarioMeasure } from './scenario/index.js';
export { type Studio, type StudioOptions, startStudio } from './studio/index.js';
export type { EventOrigin, NodeDetails, StarloomEvent } from './workspace/events.js';
/** @internal */
export { type LogSettings, readLogSettings } from './workspace/log-settings.js';
export type { ProjectOptions, RunOptions, SelectOptions } from './workspace/options.js';
export type { NodeResult, NodeSummary, RunResult, SlaBreach, Table } from './workspace/results.js';
