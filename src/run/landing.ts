import { randomUUID } from 'node:crypto';
import {
  type FileSource,
  fileSourcesOf,
  isBuildNode,
  isExpression,
  isFileSource,
  isLanded,
  type Node,
} from '../compile/index.js';
import { StarloomError, type Warning } from '../errors/index.js';
import type { Session } from '../session/index.js';
import { ownSchema, prepareOwnSchema } from '../state/index.js';
import type { RunContext } from './context.js';
import { withRetries } from './retries.js';

/** The file sources of one pass. Each has one landing table, which holds the files of the pass's date. */
export class Landings {
  /** Tells this pass's rows from another run's. */
  readonly #stamp = `Loaded from files by Starloom, ${randomUUID()}`;
  /** The stamp that each source's table must still have. */
  readonly #loaded = new Map<string, string>();

  stampOf(uniqueId: string): string | undefined {
    return this.#loaded.get(uniqueId);
  }

  /** Takes an earlier run's load of the same files for this pass's own. */
  adopt(uniqueId: string, stamp: string): void {
    this.#loaded.set(uniqueId, stamp);
  }

  /** Loads the files into the session's stage. Gives the marker that they wait for, or else the count of rows. */
  async load(
    { manifest, signal }: Pick<RunContext, 'manifest' | 'signal'>,
    session: Session,
    { files: source, uniqueId }: FileSource,
  ): Promise<{ rows: number } | { absentMarker: string }> {
    const { findDelivery, loadExpression, loadFiles } = await import('../files/index.js');
    const { root, basis } = manifest.project;
    const load = {
      session,
      source,
      signal,
      stamp: this.#stamp,
      warn: (warning: Warning) => basis.invocation.warn(warning),
    };
    const roots = { directory: root.file.directory, s3: session.warehouse.s3.until(signal) };
    const delivery = isExpression(source) ? undefined : await findDelivery(source, roots);
    if (delivery && 'absentMarker' in delivery) return delivery;
    this.#loaded.set(uniqueId, this.#stamp);
    return { rows: await (delivery ? loadFiles(load, delivery.files) : loadExpression(load)) };
  }

  /**
   * Call before publishing what has read them. The lock on a landing table goes with its connection, if that is
   * lost, and two commands in one program have no lock between them.
   */
  async confirm({ dag }: RunContext, session: Session, readers: readonly Node[]): Promise<void> {
    const sources = this.#loaded.size ? readers.flatMap((node) => fileSourcesOf(node, dag.nodes)) : [];
    const read = sources.filter((source) => this.#loaded.has(source.uniqueId));
    if (!read[0]) return;
    const tables = await session.warehouse.driver.catalog.entries(session.query, read[0].files.landing);
    for (const { files, sourceName, name, uniqueId } of read) {
      if (tables.find(({ identifier }) => identifier === files.landing.identifier)?.comment === this.stampOf(uniqueId))
        continue;
      const message = `another run has loaded ${sourceName}.${name} meanwhile, so these may be the rows of another date`;
      throw new StarloomError({ message, hint: 'run this again' });
    }
  }
}

/** The file sources that a pass over these nodes loads. */
export async function sourcesToLoad({ dag, pool }: RunContext, nodes: readonly Node[]): Promise<FileSource[]> {
  if (![...dag.nodes.values()].some(isFileSource)) return [];
  const read = new Set(
    nodes.filter((node) => isBuildNode(node) || isFileSource(node)).flatMap((node) => fileSourcesOf(node, dag.nodes)),
  );
  return pool.use((session) => landedOf([...read], session));
}

async function landedOf(sources: readonly FileSource[], session: Session): Promise<FileSource[]> {
  const landed: FileSource[] = [];
  for (const source of sources) if (await isLanded(source, session)) landed.push(source);
  return landed;
}

/** Keeps other runs from loading these sources while `work` reads them. */
export async function holdingLandings<T>(
  context: RunContext,
  sources: readonly FileSource[],
  work: () => Promise<T>,
): Promise<T> {
  if (!sources.length) return work();
  const { pool, manifest } = context;
  await pool.use((session) =>
    withRetries(context, session, () => prepareOwnSchema(session, ownSchema(manifest.warehouse))),
  );
  return pool.use(async (holder) => {
    // All at once and in one order, so that two runs cannot each hold what the other waits for.
    for (const { files } of sources.toSorted((a, b) => (a.uniqueId < b.uniqueId ? -1 : 1)))
      await holder.lock(files.landing);
    return work();
  });
}

/** For a command that changes nothing: loads the files in a sandbox. */
export async function loadForNow(
  context: Pick<RunContext, 'manifest' | 'signal'>,
  session: Session,
  sources: readonly FileSource[],
): Promise<void> {
  for (const source of await landedOf(sources, session)) {
    await session.createSchema(source.files.landing);
    const result = await new Landings().load(context, session, source);
    if ('rows' in result) continue;
    throw new StarloomError({ message: notReady(result.absentMarker), place: source.files.place });
  }
}

/** `loadForNow` for a unit test, which needs only the columns, and so no files if those are declared or known. */
export async function defineForNow(
  context: Pick<RunContext, 'manifest' | 'signal'>,
  session: Session,
  sources: readonly FileSource[],
): Promise<void> {
  for (const source of await landedOf(sources, session)) {
    const { landing, columns } = source.files;
    if (columns.length && columns.every(({ type }) => type)) {
      const { loadFiles } = await import('../files/index.js');
      await session.createSchema(landing);
      await loadFiles({ session, source: source.files, stamp: '', signal: context.signal, warn: () => {} }, []);
    } else if (!(await session.find(landing))) await loadForNow(context, session, [source]);
  }
}

export function notReady(marker: string): string {
  return `not ready: ${marker} is not there`;
}
