import { StarloomError } from '../../errors/index.js';
import { type RelationName, relationKey, schemaKey } from '../../sql/index.js';
import type { Content, Fingerprints } from '../../warehouse/index.js';
import type { RunContext } from '../context.js';
import type { WriteLog } from '../write-log.js';
import { digest, type NodeState } from './state.js';

type Definitions = readonly (readonly [identifier: string, definition: string])[];

/** What the relations of a pass are like, for telling those that something else has changed. */
export class Relations {
  readonly #fingerprints: Fingerprints;
  readonly #definitions = new Map<string, Promise<Definitions>>();
  readonly #contents = new Map<string, Promise<Content | undefined>>();

  constructor(
    private readonly context: RunContext,
    private readonly writes: WriteLog,
  ) {
    const { fingerprints, type } = context.manifest.warehouse.driver;
    if (!fingerprints) throw new StarloomError(`a warehouse of the type ${type} cannot tell which nodes are unchanged`);
    this.#fingerprints = fingerprints;
  }

  /** As it was when its schema was first asked about. Undefined when it did not exist. */
  async definitionOf(name: RelationName): Promise<string | undefined> {
    const { pool, manifest } = this.context;
    const schema = { database: name.database ?? manifest.warehouse.database, schema: name.schema };
    const listing = once(this.#definitions, schemaKey(schema), () =>
      pool.use(({ query }) => this.#fingerprints.definitions(query, schema)),
    );
    const wanted = name.identifier.toLowerCase();
    const found = (await listing).filter(([identifier]) => identifier.toLowerCase() === wanted);
    return found.length ? digest(found.map(([, definition]) => definition).sort()) : undefined;
  }

  forgetDefinitions(): void {
    this.#definitions.clear();
  }

  /** Since its last write. Undefined unless it stores rows. */
  contentOf(name: RelationName): Promise<Content | undefined> {
    return once(this.#contents, relationKey(name) + this.writes.stampOf(name), () =>
      this.context.pool.use(async (session) => {
        const kind = (await session.find(name))?.kind ?? 'view';
        return kind === 'view' ? undefined : this.#fingerprints.content(session.query, name);
      }),
    );
  }

  /** How it differs from what that build left, if it does. */
  async changeSince(state: NodeState, name: RelationName): Promise<string | undefined> {
    const definition = await this.definitionOf(name);
    if (definition === undefined) return 'its relation does not exist';
    if (state.stamp !== this.writes.stampOf(name)) return 'another run or a hook has written it';
    const isSame = state.definition === definition && state.content === (await this.contentOf(name))?.digest;
    return isSame ? undefined : 'its relation was changed outside Starloom';
  }
}

export function once<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}
