import type { Problem } from '../errors/index.js';
import { type Sample, toSample } from '../site/index.js';
import type { NodeResult, NodeSummary, StarloomEvent } from '../workspace/index.js';

export interface Step extends Pick<NodeSummary, 'uniqueId' | 'name' | 'resourceType'> {
  readonly status: NodeResult['status'] | 'running';
  readonly seconds?: number;
  readonly message?: string | undefined;
  readonly problems?: readonly Problem[];
  /** Some of a test's failing rows. */
  readonly sample?: Sample | undefined;
}

/** A build, an `adjust apply` or a comparison. It goes on when its page is closed. */
export interface Job {
  readonly id: number;
  readonly title: string;
  state: 'running' | 'done' | 'failed' | 'cancelled';
  /** How many steps there will be, as far as is known. */
  total: number;
  /** The one that it has come to, where the nodes use it. */
  dataDate?: string | undefined;
  /** In the order that they started. */
  readonly steps: Step[];
  /** Why it could not start, and its warnings. */
  readonly problems: Problem[];
  readonly warnings: Problem[];
}

/** Gives whether the job has changed. */
export function follow(job: Job, event: StarloomEvent): boolean {
  if (event.type === 'runStarted') [job.total, job.dataDate] = [job.steps.length + event.total, event.dataDate];
  else if (event.type === 'warning') job.warnings.push(event.problem);
  else if (event.type === 'nodeStarted') job.steps.push(stepOf(event.node));
  else if (event.type === 'nodeFinished') {
    const step = finishedStep(event.result);
    const at = job.steps.findLastIndex(({ uniqueId, status }) => uniqueId === step.uniqueId && status === 'running');
    job.steps[at < 0 ? job.steps.length : at] = step;
  } else return false;
  return true;
}

function stepOf({ uniqueId, name, resourceType }: NodeSummary): Step {
  return { uniqueId, name, resourceType, status: 'running' };
}

export function finishedStep(result: NodeResult): Step {
  const { status, seconds, message, problems, sample } = result;
  return { ...stepOf(result), status, seconds, message, problems, sample: sample && toSample(sample) };
}
