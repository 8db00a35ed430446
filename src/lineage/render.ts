import {
  type BuildNode,
  Compiler,
  externalLocation,
  type Manifest,
  type PassOptions,
  Relation,
  RunScope,
  renderOffline,
  type SourceNode,
  withCtes,
} from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import type { Session } from '../session/index.js';
import { writtenAt } from '../sql/index.js';
import { type MaybePromise, NativeFunction, type Value } from '../template/index.js';
import { WarehouseError } from '../warehouse/index.js';
import { Unanalysable } from './sql/syntax.js';

/** A node's select as a first build would send it, which gives all its rows and not only new ones. */
export interface Rendered {
  readonly text: string;
  /** The unique ids of the nodes that CTEs stand for, by the CTEs' names in lower case. */
  readonly standIns: ReadonlyMap<string, string>;
}

const NEVER = new NativeFunction('is_incremental', () => false);
const UNQUOTED = { database: false, schema: false, identifier: false };

/** The SQL that stands for a source whose rows are in files that the warehouse reads itself. */
export function locationOf(source: SourceNode, { warehouse }: Manifest): string | undefined {
  return warehouse.driver.capabilities.readsFiles && !source.files ? externalLocation(source) : undefined;
}

/** Gives such a source a name, so that it can be told in the SQL. */
class NamingScope extends RunScope {
  protected override relationOf(target: BuildNode | SourceNode): MaybePromise<Value> {
    const identifier = (this.compiler as Renderer).cteOf(target);
    if (identifier === undefined) return super.relationOf(target);
    return new Relation(this.projectContext.dialect, { database: null, schema: null, identifier, quoting: UNQUOTED });
  }
}

export class Renderer extends Compiler {
  readonly #located = new Map<SourceNode, string>();

  constructor(manifest: Manifest, { binding }: PassOptions = {}) {
    super(manifest, [], { binding });
  }

  override scopeFor(node: BuildNode, session: Session): RunScope {
    const scope = new NamingScope(this, session, node.packageName, node);
    scope.supplyBuiltIn('is_incremental', NEVER);
    return scope;
  }

  cteOf(node: BuildNode | SourceNode): string | undefined {
    if (node.resourceType !== 'source' || locationOf(node, this.manifest) === undefined) return undefined;
    if (!this.#located.has(node)) this.#located.set(node, `starloom_source_${this.#located.size}_rows`);
    return this.#located.get(node);
  }

  /** Without a session, as far as its templates go without a warehouse. */
  async render(node: BuildNode, session: Session | undefined): Promise<Rendered> {
    if (node.code.language !== 'sql') throw new Unanalysable('it is a Python model');
    if (!session) return this.#offline(node);
    try {
      const { sql, ctes } = await session.publisher.sandbox(() => this.compile(node, this.scopeFor(node, session)));
      const files = [...this.#located]
        .filter(([, name]) => sql.text.includes(name))
        .map(([source, name]) => ({
          uniqueId: source.uniqueId,
          name,
          select: writtenAt(`select * from ${locationOf(source, this.manifest)}`, source.place),
        }));
      const named = [...files, ...ctes].map(
        ({ name, uniqueId }) => [name.replace(/^"|"$/g, '').toLowerCase(), uniqueId] as const,
      );
      return { text: withCtes(sql, files).text, standIns: new Map(named) };
    } catch (error) {
      if (!(error instanceof StarloomError)) throw error;
      const cause = error instanceof WarehouseError ? 'its template asks the warehouse' : 'its template fails';
      throw new Unanalysable(`${cause}: ${error.diagnostics[0]?.message.split('\n')[0]}`);
    }
  }

  #offline(node: BuildNode): Rendered {
    const rendered = renderOffline(this.manifest, node);
    if (!rendered) throw new Unanalysable('its template cannot be rendered without the warehouse');
    return { text: rendered.sql, standIns: new Map() };
  }
}
