import {
  type BuildNode,
  isEphemeral,
  isFileSource,
  makesRelation,
  type Node,
  RunScope,
  type SourceNode,
} from '../../compile/index.js';
import { reach } from '../../graph/index.js';
import { newestLoad } from '../../quality/index.js';
import { enclosed, type RelationName, relationKey, sql } from '../../sql/index.js';
import type { RunContext } from '../context.js';
import type { WriteLog } from '../write-log.js';
import { once, type Relations } from './relations.js';
import { Doubt, digest, INPUT, type NodeState, type Parts } from './state.js';

export type Input = BuildNode | SourceNode;

export function nameOf(node: Node): string {
  return node.resourceType === 'source' ? `${node.sourceName}.${node.name}` : node.name;
}

/** Gives each input a digest that changes whenever a reader may see other rows in it. Ask before the rows are read. */
export class Inputs {
  /** The nodes that this pass has built, or found unchanged, with the stamps that they had then. */
  readonly vouchedFor = new Map<string, string>();
  readonly #loads = new Map<string, Promise<string>>();
  readonly #digests = new Map<string, Promise<string>>();
  #version = 0;

  constructor(
    private readonly context: RunContext,
    private readonly writes: WriteLog,
    private readonly relations: Relations,
    private readonly states: ReadonlyMap<string, NodeState>,
  ) {}

  /** A node's inputs, with those behind its ephemeral parents too. */
  of({ uniqueId }: Node): Input[] {
    const { dag } = this.context;
    const reached = reach([uniqueId], (id) => (id === uniqueId || isEphemeral(dag.get(id)) ? dag.parents(id) : []));
    return [...reached]
      .map((id) => dag.get(id))
      .filter((node) => makesRelation(node) || node.resourceType === 'source');
  }

  async partsOf(node: Node): Promise<Parts> {
    const parts: Record<string, string> = {};
    for (const input of this.of(node)) {
      if (this.#version !== this.writes.version) this.#digests.clear();
      this.#version = this.writes.version;
      parts[INPUT + input.uniqueId] = await once(this.#digests, input.uniqueId, () => this.#digestOf(input));
    }
    return parts;
  }

  relationOf(input: Input): Promise<RelationName> {
    const { pool, compiler } = this.context;
    return pool.use(async (session) => compiler.relationOf(input, session));
  }

  async #digestOf(input: Input): Promise<string> {
    const { uniqueId, config } = input;
    const name = await this.relationOf(input);
    const stamp = this.writes.stampOf(name);
    const isOwn = relationKey(name) === relationKey(isFileSource(input) ? input.files.landing : input.relation);
    if (input.resourceType === 'source' && !(isOwn && isFileSource(input)))
      return once(this.#loads, uniqueId + stamp, () => this.#lastLoadOf(input, stamp));
    if (!isOwn) throw new Doubt(`${input.name} is read from another environment`);

    const state = this.states.get(uniqueId);
    const isVouchedFor = this.vouchedFor.get(uniqueId) === stamp;
    const isAsLeft = isVouchedFor || (state !== undefined && !(await this.relations.changeSince(state, name)));
    const content = await this.relations.contentOf(name);
    if (content)
      return isAsLeft ? digest(stamp) : digest(stamp, content.digest, await this.relations.definitionOf(name));

    // A view shows its own inputs as they are now.
    if (config.values.materialized === 'external') {
      if (isVouchedFor) return digest(stamp);
      throw new Doubt(`the files of ${input.name} may have changed`);
    }
    const parts = await this.partsOf(input);
    const inputsIn = (each: Parts): string =>
      digest(
        Object.keys(each)
          .filter((key) => key.startsWith(INPUT))
          .sort(),
      );
    if (!isAsLeft || !state || state.doubt || inputsIn(state.parts) !== inputsIn(parts))
      throw new Doubt(`the rows of ${nameOf(input)} may have changed`);
    return digest(stamp, parts);
  }

  async #lastLoadOf(source: SourceNode, stamp: string): Promise<string> {
    const { pool, compiler } = this.context;
    const load = await pool.use(async (session) => {
      const scope = new RunScope(compiler, session, source.packageName, undefined);
      const { newest, relation } = await newestLoad(source, scope, null);
      if (!newest) throw new Doubt(`the source ${nameOf(source)} has no loaded_at_field`);
      const select = sql`select ${enclosed(newest)}, (select count(*) from ${relation.render()})`;
      return (await session.query(select)).rows.join();
    });
    const { relations } = this;
    return digest(
      stamp,
      load,
      await relations.definitionOf(source.relation),
      await relations.contentOf(source.relation),
    );
  }
}
