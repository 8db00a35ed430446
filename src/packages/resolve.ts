import { StarloomError } from '../errors/index.js';
import { earlySetting } from '../project/index.js';
import type { Job } from './job.js';
import { LIMITS } from './limits.js';
import { at } from './locate.js';
import { isFolderName } from './paths.js';
import { conflict, lockedText, type Request, type Source } from './requests.js';
import { gitSource } from './sources/git.js';
import { hubSource } from './sources/hub.js';
import { localSource } from './sources/local.js';
import type { PackageSource, Pinned, Requests } from './sources/source.js';
import { tarballSource } from './sources/tarball.js';

/** ReadWriteLock requests into versions. */
export class Resolver {
  readonly #sources: Readonly<Record<Source, PackageSource>>;

  constructor(private readonly job: Job) {
    this.#sources = { hub: hubSource(job), git: gitSource(job), local: localSource(job), tarball: tarballSource(job) };
  }

  /**
   * Pins the packages and all that they ask for. It goes level by level and takes no request back, as dbt does,
   * so that both choose the same versions in the same order.
   */
  async resolve(requests: readonly Request[]): Promise<Pinned[]> {
    const asked = new Map<string, Requests>();
    const pinned = new Map<string, Pinned>();
    for (let level = requests; level.length; ) {
      const touched = new Map<string, Requests>();
      for (const request of level) {
        const key = `${request.source} ${this.#sources[request.source].keyOf(request)}`;
        const all: Requests = [...(asked.get(key) ?? []), request];
        asked.set(key, all);
        touched.set(key, all);
      }
      if (asked.size > LIMITS.packages)
        throw new StarloomError(`a project may have at most ${LIMITS.packages} packages`);
      const next: Request[] = [];
      for (const [key, all] of touched) {
        const [before, chosen] = [pinned.get(key), await this.#pin(all)];
        pinned.set(key, chosen);
        // A version is opened once, which is what ends a cycle.
        if (!before || before.version !== chosen.version) next.push(...chosen.dependencies);
      }
      level = next;
    }
    return this.#checked([...pinned.values()]);
  }

  /** Pins the entries of a lock. They lack the credentials that were written out, which their requests give back. */
  async follow(locked: readonly Request[], requests: readonly Request[]): Promise<Pinned[]> {
    const known = [...requests];
    const pinned: Pinned[] = [];
    for (const entry of locked) {
      const { source } = entry;
      const isOrigin = (each: Request): boolean =>
        each.source === source && lockedText(each, source, this.job) === lockedText(entry, source, this.job);
      const origin = source === 'git' || source === 'tarball' ? known.find(isOrigin) : undefined;
      const chosen = await this.#pin([{ ...entry, address: (origin ?? entry).address }]);
      pinned.push(chosen);
      known.push(...chosen.dependencies);
    }
    return this.#checked(pinned);
  }

  #pin(requests: Requests): Promise<Pinned> {
    this.job.signal?.throwIfAborted();
    return at(requests[0].place, () => this.#sources[requests[0].source].pin(requests));
  }

  #checked(packages: Pinned[]): Pinned[] {
    const rootName = earlySetting(this.job.root, 'name', this.job.invocation)?.text();
    const byName = new Map<string, Request>();
    const wish = ({ label }: Request): string => label;
    for (const { name, request } of packages) {
      if (!isFolderName(name)) {
        const message = `${request.label} has the name '${name}', which cannot be that of a folder`;
        throw new StarloomError({ message, place: request.place });
      }
      if (name === rootName) {
        const message = `a package has the name of the project itself, '${name}'`;
        throw conflict(message, [request], wish, 'a project cannot depend on itself; else rename one of them');
      }
      const twin = byName.get(name);
      if (twin) throw conflict(`two packages have the name '${name}'`, [twin, request], wish, 'take it from one place');
      byName.set(name, request);
    }
    return packages;
  }
}
