import { resolve } from 'node:path';
import { type Problem, Problems, StarloomError, toProblem } from '../errors/index.js';
import { type Alert, findProjectDirectory, readAlerts, readProjectFile } from '../project/index.js';
import { type Report, SLA_EVENT } from '../report/index.js';
import {
  CommandCall,
  type NodeResult,
  type OpenProject,
  type RunOptions,
  type RunResult,
  type StarloomEvent,
  withProject,
} from '../workspace/index.js';
import { beginRun, checkOutputs } from './run-outputs.js';

/** Warnings that an alert tells in another way, or that say nothing of the data. */
const UNTOLD = [SLA_EVENT, 'SlaNotChecked'];

/** `withProject` for a command that runs nodes. However it ends, its JUnit file is written and its alerts are sent. */
export async function withReports(
  command: string,
  options: RunOptions,
  runNodes: (project: OpenProject) => Promise<RunResult>,
  isRetry = false,
): Promise<RunResult> {
  const work = (project: OpenProject): Promise<RunResult> => {
    // A retry that cannot connect has changed nothing, and must leave the way open for another.
    if (!isRetry) beginRun(project);
    checkOutputs(project);
    return runNodes(project);
  };
  // The project may never open, so the alerts are read apart from it. It reports their mistakes.
  const call = new CommandCall(command, options);
  const { alerts, name } = alertsOf(call, options);
  if (!alerts.length && options.junit === undefined) return withProject(command, options, work);

  const results: NodeResult[] = [];
  const warnings: Problem[] = [];
  const about = { project: name, target: options.target, invocationId: undefined as string | undefined };
  let isRunning = false;
  const onEvent = (event: StarloomEvent): void => {
    if (event.type === 'commandStarted') about.invocationId = event.invocationId;
    if (event.type === 'nodeFinished') results.push(event.result);
    if (event.type === 'warning' && isRunning && !UNTOLD.includes(event.name)) warnings.push(event.problem);
    isRunning ||= event.type === 'runStarted';
    options.onEvent?.(event);
  };
  const report = (result: RunResult, errors: readonly Problem[]): Promise<void> => {
    const isInterrupted = options.signal?.aborted ?? false;
    return deliver(call, options, alerts, {
      ...about,
      command,
      startedAt: call.startedAt,
      isInterrupted,
      result,
      errors,
      warnings,
    });
  };

  const result = await withProject(command, { ...options, onEvent }, (project) => {
    Object.assign(about, { project: project.manifest.project.root.name, target: project.setup.output.name });
    return work(project);
  }).catch(async (error: unknown) => {
    const seconds = (Date.now() - call.startedAt.getTime()) / 1000;
    // What a fault says has not been cleared of the target's secrets.
    const errors =
      error instanceof StarloomError ? error.problems : [toProblem({ message: 'an internal error: see the log' })];
    await report({ success: false, results, datesNotRun: [], slaBreaches: [], seconds }, errors);
    throw error;
  });
  await report(result, []);
  return result;
}

function alertsOf(call: CommandCall, { projectDir }: RunOptions): { alerts: Alert[]; name: string | undefined } {
  const problems = new Problems();
  const file = problems.attempt(() => {
    const directory = findProjectDirectory(projectDir);
    return readProjectFile(directory, directory, problems);
  });
  return {
    alerts: file ? readAlerts(file, call, problems) : [],
    name: problems.attempt(() => file?.yaml.get('name')?.text()),
  };
}

/** What cannot be delivered is a warning: the run's own work is done. */
async function deliver(
  call: CommandCall,
  { junit }: RunOptions,
  alerts: readonly Alert[],
  report: Report,
): Promise<void> {
  call.secrets.push(...alerts.map(({ webhook }) => webhook));
  if (junit !== undefined) {
    const { writeJunit } = await import('../report/junit.js');
    try {
      writeJunit(resolve(junit), report);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (!code) throw error;
      call.notice({ event: 'JunitNotWritten', message: `cannot write the JUnit file ${junit} (${code})` });
    }
  }
  const send = async (alert: Alert): Promise<void> => {
    const body = (await import('../report/alert-message.js')).alertMessage(alert, report);
    const cause = body && (await (await import('../report/webhook.js')).postJson(alert.webhook, body, call.env));
    if (cause)
      call.notice({
        event: 'AlertNotSent',
        message: `an alert may not have reached this webhook: ${cause}`,
        place: alert.place,
      });
  };
  await Promise.all(alerts.map(send));
}
