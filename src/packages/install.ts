import { existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { maskSecrets, type SourceFile } from '../errors/index.js';
import type { ProjectFile } from '../project/index.js';
import { renameFile } from '../system/index.js';
import { withPackage } from './add-package.js';
import { type Fetched, InstallFolder } from './install-folder.js';
import type { Job } from './job.js';
import { at } from './locate.js';
import { LOCK_FILE, newLock, readLock, warnOfWrittenTokens } from './lock.js';
import { parseList, readPackageList } from './package-list.js';
import { realPath } from './paths.js';
import { readRequests } from './requests.js';
import { Resolver } from './resolve.js';
import type { Pinned } from './sources/source.js';

export interface InstallOptions {
  /** Writes the lock, and installs nothing. */
  readonly lock?: boolean | undefined;
  /** Chooses the versions anew, even when the lock is current. */
  readonly upgrade?: boolean | undefined;
  /** A package to put on the project's list first: `OWNER/NAME@VERSION`, `ADDRESS@REVISION` or a folder. */
  readonly addPackage?: string | undefined;
  /** The source of `addPackage`. Default: `hub`. */
  readonly source?: 'hub' | 'git' | 'local' | undefined;
  /** `false` also takes versions whose `require-dbt-version` is not met. */
  readonly versionCheck?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
}

interface InstalledPackage {
  readonly name: string;
  readonly source: 'hub' | 'git' | 'local' | 'tarball';
  /** Its name on the hub, its URL or its path, without credentials. */
  readonly address: string;
  /** A hub package's version, or a git package's commit. */
  readonly version: string | undefined;
  /** A later version on the hub. */
  readonly latest: string | undefined;
}

export interface InstallResult {
  /** In the order of the lock. */
  readonly packages: readonly InstalledPackage[];
  /** The names of the project's files that changed: the lock, and the list of packages. */
  readonly written: readonly string[];
}

/** Nothing in the project changes until every package has been fetched. */
export function installPackages(
  root: ProjectFile,
  invocation: Job['invocation'],
  options: InstallOptions,
): Promise<InstallResult> {
  return at(undefined, async () => {
    const scratch = realpathSync.native(mkdtempSync(join(tmpdir(), 'starloom-deps-')));
    const { versionCheck = true, signal } = options;
    try {
      return await install({ root, invocation, scratch, versionCheck, signal }, options);
    } finally {
      rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    }
  });
}

async function install(job: Job, options: InstallOptions): Promise<InstallResult> {
  const { directory } = job.root;
  const edited =
    options.addPackage === undefined ? undefined : withPackage(options.addPackage, options.source ?? 'hub', job);
  const list = edited ? parseList(edited).get('packages') : readPackageList(directory);
  const requests = readRequests(list, 'the project', job);
  if (!requests.length && !existsSync(join(directory, LOCK_FILE))) return { packages: [], written: [] };
  const destination = options.lock ? undefined : new InstallFolder(job);

  const resolver = new Resolver(job);
  const locked = options.upgrade ? undefined : readLock(requests, job);
  const packages = await (locked ? resolver.follow(locked, requests) : resolver.resolve(requests));
  if (!locked) warnOfWrittenTokens(packages, job);
  const lock = locked ? undefined : newLock(packages, requests, job);
  // The list goes last: a lock that does not match it is only made anew.
  const changed = [lock ?? [], edited ?? []].flat();

  if (destination) destination.replace(await fetchAll(packages, job), () => writeAll(directory, changed));
  else writeAll(directory, changed);
  for (const address of edited?.replaced ?? []) job.invocation.log('info', `Replaced the entry for ${address}.`);
  return { packages: packages.map((each) => describe(each, job)), written: changed.map(({ path }) => path) };
}

async function fetchAll(packages: readonly Pinned[], job: Job): Promise<Fetched[]> {
  const fetched: Fetched[] = [];
  for (const { name, request, fetch } of packages) {
    fetched.push({ name, folder: await at(request.place, fetch), isLocal: request.source === 'local' });
  }
  job.signal?.throwIfAborted();
  return fetched;
}

/** Each file is written beside its place first, so that a full disk cuts none short. */
function writeAll(directory: string, files: readonly SourceFile[]): void {
  const drafts = files.map(({ path, text }) => {
    const final = realPath(join(directory, path));
    return { final, draft: `${final}.${process.pid}.tmp`, text };
  });
  try {
    for (const { draft, text } of drafts) writeFileSync(draft, text);
    for (const { draft, final } of drafts) renameFile(draft, final);
  } finally {
    for (const { draft } of drafts) rmSync(draft, { force: true });
  }
}

function describe({ name, request, version, latest }: Pinned, job: Job): InstalledPackage {
  return { name, source: request.source, address: maskSecrets(request.label, job.invocation.secrets), version, latest };
}
