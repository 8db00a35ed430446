import { PathRefused } from '../../edit/index.js';
import { type Problem, StarloomError } from '../../errors/index.js';
import { type OpenProject, type ProjectOptions, withProject } from '../../workspace/index.js';
import { NotBuilt } from './inputs.js';

/** A mistake of the user's, as plain data. */
export interface Failure {
  readonly problems: readonly Problem[];
  /** The unique ids of the nodes that must be built first. */
  readonly unbuilt?: readonly string[] | undefined;
}

/** Throws any other error again. */
export function failureOf(error: unknown): Failure {
  if (!(error instanceof StarloomError) || error instanceof PathRefused) throw error;
  const unbuilt = error instanceof NotBuilt ? error.ids : undefined;
  return { problems: error.problems, unbuilt };
}

/** `withProject`, but an error of `work` keeps its class. Whoever shows it must mask the secrets. */
export async function withOpen<T>(options: ProjectOptions, work: (project: OpenProject) => T | Promise<T>): Promise<T> {
  const ending = await withProject('show', options, async (project) => {
    try {
      return { value: await work(project) };
    } catch (error) {
      return { error };
    }
  });
  if ('value' in ending) return ending.value as T;
  throw ending.error;
}
