import { Problems, StarloomError } from '../../errors/index.js';
import { earlySetting, holdsProject, readProjectFile } from '../../project/index.js';
import type { Job } from '../job.js';
import { readPackageList } from '../package-list.js';
import { type Request, readRequests } from '../requests.js';

/** All the requests for one package, the first first. */
export type Requests = readonly [Request, ...Request[]];

/** One version of a package. */
export interface Pinned {
  readonly request: Request;
  /** The name of the folder that it is installed in. */
  readonly name: string;
  /** A hub package's version, or a git package's commit. */
  readonly version?: string;
  /** A later version on the hub. */
  readonly latest?: string | undefined;
  /** Its entry in the lock, but for the name. */
  readonly locked: Readonly<Record<string, string>>;
  readonly dependencies: readonly Request[];
  /** Gives the folder that holds its files. */
  fetch(): Promise<string>;
}

/** A place that packages come from. */
export interface PackageSource {
  /** Requests with one key are for one package. */
  keyOf(request: Request): string;
  /** Chooses the version that meets every request. */
  pin(requests: Requests): Promise<Pinned>;
}

/** What a package says of itself, once its files are at hand. Messages give their paths from `base`. */
export function inspectFolder(
  directory: string,
  base: string,
  request: Request,
  job: Job,
): Pick<Pinned, 'request' | 'name' | 'dependencies' | 'fetch'> {
  requireProject(directory, request);
  const file = readProjectFile(directory, base, new Problems());
  const name = earlySetting(file, 'name', job.invocation)?.text();
  if (name === undefined) throw file.yaml.error(`the ${file.name} of ${request.label} has no 'name'`);
  const dependencies = readRequests(readPackageList(directory, base), name, job);
  return { request, name, dependencies, fetch: async () => directory };
}

export function requireProject(directory: string, { label, source }: Request): void {
  if (holdsProject(directory)) return;
  throw new StarloomError({
    message: `${label} holds no dbt_project.yml or project.yml`,
    hint: source === 'git' ? "name the package's folder in the repository with 'subdirectory'" : undefined,
  });
}

/** Does the work for each key once. */
export function once<T>(): (key: string, work: () => Promise<T>) => Promise<T> {
  const results = new Map<string, Promise<T>>();
  return (key, work) => {
    const result = results.get(key) ?? work();
    results.set(key, result);
    return result;
  };
}
