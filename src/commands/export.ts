import { join, resolve } from 'node:path';
import { makesRelation } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import type { ExportedFile, MachineSettings, Pipeline } from '../export/index.js';
import { isTest } from '../graph/index.js';
import { testsOfFileSources } from '../run/index.js';
import {
  checkChoice,
  hasContent,
  type OpenProject,
  type SelectOptions,
  selectNodes,
  withProject,
} from '../workspace/index.js';

/** The options that the three exports share. */
export interface ExportOptions extends SelectOptions {
  /** The folder to write to. Default: one named after the tool, among the artifacts. */
  readonly output?: string | undefined;
}

/** The options of `exportAirflow`. */
export interface AirflowOptions extends ExportOptions {
  /** A cron expression, or one of Airflow's presets. Default: `@daily`. */
  readonly schedule?: string | undefined;
  /** What a task builds. Default: `node`. */
  readonly groupBy?: 'node' | 'folder' | undefined;
}

/** The options of `exportStepFunctions`. */
export interface StepFunctionsOptions extends ExportOptions, MachineSettings {}

/** What an export has written. */
export interface ExportResult {
  readonly directory: string;
  /** Paths from `directory`. */
  readonly files: readonly string[];
  /** The files of an earlier export that this one no longer has. */
  readonly removed: readonly string[];
}

type Exporters = typeof import('../export/index.js');

/**
 * Writes a DAG for Airflow 3, whose tasks together do what `build` does with this selection.
 *
 * @example
 * await exportAirflow({ projectDir: 'shop', select: 'fact_+' });
 */
export function exportAirflow(options: AirflowOptions = {}): Promise<ExportResult> {
  return exporting('airflow', options, (project, { airflowFiles }) =>
    airflowFiles(pipelineOf(project), {
      schedule: options.schedule ?? '@daily',
      groupBy: checkChoice(options.groupBy ?? 'node', ['node', 'folder'], '--group-by'),
      hasOneWriter: !project.warehouse.driver.locks,
    }),
  );
}

/**
 * Writes a state machine for AWS Step Functions, which does that build in a container task for each layer.
 *
 * @example
 * await exportStepFunctions({ projectDir: 'shop' });
 */
export function exportStepFunctions(options: StepFunctionsOptions): Promise<ExportResult> {
  return exporting('step-functions', options, (project, { stepFunctionsFiles }) =>
    stepFunctionsFiles(pipelineOf(project), options),
  );
}

/**
 * Writes the selected stars as a semantic model in TMDL. It reads their columns from the warehouse.
 *
 * @example
 * await exportPowerBi({ projectDir: 'shop' });
 */
export function exportPowerBi(options: ExportOptions = {}): Promise<ExportResult> {
  return exporting('powerbi', options, (project, { powerBiFiles }) => {
    const { manifest, dag, pool, call } = project;
    const { nodes } = selectNodes(project, ['model']);
    return pool.use((session) => powerBiFiles({ manifest, dag, session, mask: (text) => call.mask(text) }, nodes));
  });
}

function exporting(
  tool: string,
  options: ExportOptions,
  make: (project: OpenProject, exporters: Exporters) => ExportedFile[] | Promise<ExportedFile[]>,
): Promise<ExportResult> {
  return withProject('export', options, async (project) => {
    const exporters = await import('../export/index.js');
    const files = await make(project, exporters);
    options.signal?.throwIfAborted();
    const directory = resolve(options.output ?? join(project.artifacts.path, tool));
    const owner = `${tool}-${exporters.plainName(project.manifest.project.root.name)}`;
    const written = exporters.filesToWrite(directory, files).map(({ path }) => path);
    return { directory, files: written, removed: exporters.writeExport(directory, owner, files) };
  });
}

function pipelineOf(project: OpenProject): Pipeline {
  const { manifest, dag, call, options } = project;
  const { name, file } = manifest.project.root;
  const { excluded, ...selected } = selectNodes(project, [
    'model',
    'seed',
    'snapshot',
    'test',
    'unit_test',
    'function',
  ]);
  const nodes = selected.nodes.filter(hasContent);
  if (!nodes.some((node) => makesRelation(node) || isTest(node) || node.resourceType === 'function')) {
    throw new StarloomError('the selection holds nothing to build or test');
  }
  if (options.indirectSelection !== 'empty') nodes.push(...testsOfFileSources(dag, nodes, excluded));
  const flags = passedFlags(project);
  return { dag, project: { name, directory: file.directory }, nodes, excluded, flags, mask: (text) => call.mask(text) };
}

/** The flags that decide what is built, and where. */
function passedFlags({ options, call }: OpenProject): string[] {
  const { target, profile, profilesDir, threads } = options;
  const vars = typeof options.vars === 'object' ? JSON.stringify(options.vars) : options.vars;
  const given = { target, profile, 'profiles-dir': profilesDir && resolve(profilesDir), threads, vars };
  if (vars && call.mask(vars) !== vars) {
    const hint = 'have the project read it with env_var()';
    throw new StarloomError({ message: '--vars holds a secret, which the export would then hold too', hint });
  }
  return Object.entries(given).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, String(value)]));
}
