import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { StarloomError } from '../errors/index.js';
import { contains, holdsProject, packagesDirectory, shownPath, sourceFolders } from '../project/index.js';
import { renameFile } from '../system/index.js';
import type { Job } from './job.js';
import { tryLink } from './links.js';
import { realPath } from './paths.js';

/** Neither Starloom nor dbt takes such a folder for a package. */
const STAGING_PREFIX = '__starloom-';

/** Folders of these names hold nothing but installed packages. */
const USUAL_FOLDERS = ['dbt_packages', 'dbt_modules'];
/** In any other folder, this file names what was installed, since the user's own projects could be there too. */
const RECORD_FILE = '.starloom-packages';

export interface Fetched {
  readonly name: string;
  readonly folder: string;
  /** The user's own folder, which is linked to. */
  readonly isLocal: boolean;
}

/** The `packages-install-path`. Only packages are ever removed from it. */
export class InstallFolder {
  readonly #path: string;

  constructor(private readonly job: Job) {
    const { root, invocation } = job;
    this.#path = realPath(packagesDirectory(root, invocation));
    const own = ['.', ...Object.values(sourceFolders(root.yaml)).flat()].map((each) => resolve(root.directory, each));
    const isInGit = contains(realPath(join(root.directory, '.git')), this.#path);
    if (isInGit || own.some((each) => contains(this.#path, realPath(each)))) {
      throw this.#refusal("it holds the project's own files");
    }
  }

  /** Swaps the installed packages for these, then runs `commit`. If any of it fails, the old ones are put back. */
  replace(packages: readonly Fetched[], commit: () => void): void {
    const present = existsSync(this.#path) ? readdirSync(this.#path) : [];
    const old = present.filter((name) => isReplaceable(join(this.#path, name)));
    for (const { name, folder, isLocal } of packages) {
      if (isLocal && contains(this.#path, realPath(folder)))
        throw this.#refusal(`it holds the local package '${name}'`);
      if (present.includes(name) && !old.includes(name)) throw this.#refusal(`its '${name}' is not a package`);
    }
    const names = packages.map(({ name }) => name);
    const record = USUAL_FOLDERS.includes(basename(this.#path)) ? undefined : join(this.#path, RECORD_FILE);
    if (record) this.#requireInstalled(old, [...names, ...readRecord(record)]);

    mkdirSync(this.#path, { recursive: true });
    const staging = mkdtempSync(join(this.#path, STAGING_PREFIX));
    const moves: [from: string, to: string][] = [];
    const move = (from: string, to: string): void => {
      renameFile(from, to);
      moves.push([from, to]);
    };
    try {
      for (const each of packages) this.#stage(each, join(staging, `new-${each.name}`));
      for (const name of old) move(join(this.#path, name), join(staging, `old-${name}`));
      for (const name of names) move(join(staging, `new-${name}`), join(this.#path, name));
      commit();
    } catch (error) {
      for (const [from, to] of moves.toReversed()) renameFile(to, from);
      rmSync(staging, { recursive: true, force: true });
      throw error;
    }
    rmSync(staging, { recursive: true, force: true });
    if (record) writeFileSync(record, names.map((name) => `${name}\n`).join(''));
  }

  #requireInstalled(old: readonly string[], known: readonly string[]): void {
    for (const name of old.filter((each) => !known.includes(each))) {
      const path = join(this.#path, name);
      if (lstatSync(path).isSymbolicLink() || !holdsProject(path)) continue;
      throw this.#refusal(`it holds the project '${name}', which deps did not install`);
    }
  }

  #stage({ folder, isLocal }: Fetched, destination: string): void {
    try {
      if (isLocal) {
        symlinkSync(folder, destination, 'junction');
        return;
      }
    } catch {
      // Some file systems have no links.
    }
    this.#copy(realPath(folder), destination, isLocal);
  }

  /** A local package may hold the project, as one with integration tests does, and must not be copied into itself. */
  #copy(from: string, to: string, isLocal: boolean, above: readonly string[] = []): void {
    const folders = [...above, from];
    mkdirSync(to);
    for (const entry of readdirSync(from, { withFileTypes: true })) {
      const [source, destination] = [join(from, entry.name), join(to, entry.name)];
      if (source === this.#path || entry.name === '.git') continue;
      if (entry.isSymbolicLink()) {
        if (!isLocal && tryLink(destination, readlinkSync(source))) continue;
        if (!existsSync(source)) continue;
        // A fetched package must not bring in other files of this machine.
        if (!isLocal && !contains(folders[0] ?? from, realPath(source))) continue;
      }
      const stats = statSync(source);
      if (stats.isFile()) copyFileSync(source, destination);
      else if (stats.isDirectory() && !folders.some((each) => contains(realPath(source), each)))
        this.#copy(realPath(source), destination, isLocal, folders);
    }
  }

  #refusal(reason: string): StarloomError {
    const { directory, yaml } = this.job.root;
    return new StarloomError({
      message: `will not install packages in '${shownPath(realPath(directory), this.#path) || '.'}': ${reason}`,
      place: yaml.get('packages-install-path')?.place,
      hint: "move that away, or give 'packages-install-path' a folder of its own",
    });
  }
}

function readRecord(path: string): string[] {
  return existsSync(path) ? readFileSync(path, 'utf8').split('\n') : [];
}

/** A package, a link that leads nowhere, or what an installation that was killed left behind. */
function isReplaceable(path: string): boolean {
  if (holdsProject(path) || !existsSync(path) || basename(path).startsWith(STAGING_PREFIX)) return true;
  return lstatSync(path).isDirectory() && readdirSync(path).length === 0;
}
