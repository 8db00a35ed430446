import { didYouMean, StarloomError } from '../errors/index.js';
import { withoutCredentials } from './credentials.js';
import { DownloadError, download } from './http/download.js';
import type { Job } from './job.js';
import { compareVersions, parseVersion, type Version } from './versions.js';

const DEFAULT_HUB = 'https://hub.getdbt.com/';

export interface Release {
  readonly text: string;
  readonly version: Version;
  /** The name of the project inside. */
  readonly name: string;
  readonly tarball: string;
  readonly packages: unknown;
  readonly requiredDbt: unknown;
}

/** What the hub knows of one package. */
export interface Listing {
  /** The oldest first. */
  readonly releases: readonly Release[];
  readonly movedTo: string | undefined;
}

export async function readListing(name: string, job: Job): Promise<Listing> {
  try {
    return await ask(name, job, (answer) => toListing(name, answer));
  } catch (error) {
    if (!(error instanceof DownloadError && error.status === 404)) throw error;
    const names = await ask('index', job, (index) => (Array.isArray(index) ? index.map(String) : [])).catch(() => []);
    throw new StarloomError({ message: `the hub has no package '${name}'`, hint: didYouMean(name, names) });
  }
}

function ask<T>(page: string, job: Job, read: (answer: unknown) => T | undefined): Promise<T> {
  const hub = (job.invocation.env.DBT_PACKAGE_HUB_URL || DEFAULT_HUB).replace(/\/$/, '');
  return download(`${hub}/api/v1/${page}.json`, job, (body) => {
    const result = read(parseJson(body.toString()));
    if (result !== undefined) return result;
    throw new DownloadError(`${withoutCredentials(hub)} does not answer as a package hub does`, true);
  });
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function fieldsOf(value: unknown): Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null ? { ...value } : {};
}

function toListing(asked: string, answer: unknown): Listing | undefined {
  const { versions, redirectnamespace, redirectname } = fieldsOf(answer);
  if (!versions) return undefined;
  const releases = Object.entries(fieldsOf(versions)).flatMap(([text, details]) => {
    const { name, packages, downloads, require_dbt_version: requiredDbt } = fieldsOf(details);
    const [version, { tarball }] = [parseVersion(text), fieldsOf(downloads)];
    if (!version || typeof name !== 'string' || typeof tarball !== 'string') return [];
    return { text, version, name, tarball, packages, requiredDbt };
  });
  const [owner, name] = asked.split('/');
  const current = `${redirectnamespace || owner}/${redirectname || name}`;
  releases.sort((a, b) => compareVersions(a.version, b.version));
  return { releases, movedTo: current === asked ? undefined : current };
}
