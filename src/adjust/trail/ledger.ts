import { type BuildNode, isBuildNode, isReferable, type Manifest, type Node, type Rule } from '../../compile/index.js';
import { md5 } from '../../project/index.js';
import type { Session } from '../../session/index.js';
import { schemaKey } from '../../sql/index.js';
import { adjustmentTable, hasAdjustmentTables, ownSchemaOf, ownSchemasOf } from '../../state/index.js';
import { inputsOf, isLive } from '../stages.js';
import { storedRules } from './trail.js';

/** The rules upstream of a node at some moment. */
export interface Upstream {
  /** Empty when there are none. It tells along which paths they came. */
  readonly digest: string;
  /** Their versions, by their stage's unique id. */
  readonly rules: Readonly<Record<string, readonly string[]>>;
}

/** How a node was last written. It is stored as JSON, which every later release must read. */
export interface NodeState {
  /** The versions of its own rules, in order. */
  readonly rules: readonly string[];
  /** The row key that they were applied by. */
  readonly key: readonly string[];
  /** What its rows were made under. More than one while some of them still wait to be reloaded, and none for "whatever its parents reflect". */
  readonly seen: readonly Upstream[];
  /** A digest of its configs and the SQL that gives all its rows. */
  readonly code: string;
  /** New with each write. */
  readonly stamp: string;
  /** The stamps of its inputs at that time, by unique id. */
  readonly inputs: Readonly<Record<string, string>>;
  readonly dataDate: string;
}

export const NO_RULES: Upstream = { digest: '', rules: {} };

/** The state of a table that was last written before the project had rules. */
export const UNRECORDED: NodeState = {
  rules: [],
  key: [],
  seen: [NO_RULES],
  code: '',
  stamp: '',
  inputs: {},
  dataDate: '',
};

function nameOf({ relation }: BuildNode): string {
  return `${relation.schema}.${relation.identifier}`;
}

/** Which rules the rows of each node reflect, and which state of its inputs they were made from. */
export class Ledger {
  #upstreams = new Map<string, Upstream>();

  private constructor(
    private readonly manifest: Manifest,
    /** Each node's state, by unique id. */
    private readonly states: Map<string, NodeState>,
  ) {}

  static async read(session: Session, manifest: Manifest): Promise<Ledger> {
    const states = new Map<string, NodeState>();
    for (const schema of ownSchemasOf(session, [...manifest.nodes.values()].filter(isReferable))) {
      if (!(await hasAdjustmentTables(session, schema))) continue;
      const { rows } = await session.query(
        `select relation, state from ${adjustmentTable(session, schema, 'adjustment_state')}`,
      );
      const stored = new Map(rows.map(([name, json]) => [name, String(json)]));
      for (const node of manifest.nodes.values()) {
        const isHere = isReferable(node) && schemaKey(ownSchemaOf(session, node.relation)) === schemaKey(schema);
        const json = isHere && stored.get(nameOf(node));
        if (json) states.set(node.uniqueId, JSON.parse(json));
      }
    }
    return new Ledger(manifest, states);
  }

  /** One in which every node has the rules that `rulesOf` gives it, and has seen those of its ancestors. */
  static wanted(manifest: Manifest, rulesOf: (node: BuildNode) => readonly string[]): Ledger {
    const blank = { ...UNRECORDED, seen: [] };
    const nodes = [...manifest.nodes.values()].filter(isBuildNode);
    return new Ledger(manifest, new Map(nodes.map((node) => [node.uniqueId, { ...blank, rules: rulesOf(node) }])));
  }

  copy(): Ledger {
    return new Ledger(this.manifest, new Map(this.states));
  }

  stateOf({ uniqueId }: Node): NodeState | undefined {
    return this.states.get(uniqueId);
  }

  /** The rules that each node's rows have, by unique id. */
  async appliedRules(session: Session): Promise<Map<string, readonly Rule[]>> {
    const applied = new Map<string, readonly Rule[]>();
    for (const node of [...this.manifest.nodes.values()].filter(isReferable))
      applied.set(node.uniqueId, await storedRules(session, node, this.stateOf(node)?.rules ?? []));
    return applied;
  }

  /** Call with the node's lock held: another run may have written it since this one began. */
  async reread(session: Session, node: BuildNode): Promise<NodeState | undefined> {
    const [row] = (await session.query(`select state from ${rowOf(session, node)}`)).rows;
    return row && JSON.parse(String(row[0]));
  }

  /** Stages the state with the rows. Call `note` once they are published. */
  async store(session: Session, node: BuildNode, state: NodeState): Promise<void> {
    const values = [nameOf(node), JSON.stringify(state)].map((text) => session.dialect.literal(text));
    await session.query(`delete from ${rowOf(session, node)}`);
    await session.query(`insert into ${tableOf(session, node)} values (${values.join(', ')})`);
  }

  note(node: BuildNode, state: NodeState): void {
    const ruleState = (each: NodeState | undefined): string =>
      JSON.stringify([each?.rules ?? [], each?.seen ?? [NO_RULES]]);
    if (ruleState(state) !== ruleState(this.stateOf(node))) this.#upstreams = new Map();
    this.states.set(node.uniqueId, state);
  }

  /** The rules that its parents' rows reflect. */
  upstreamOf(node: Node): Upstream {
    let upstream = this.#upstreams.get(node.uniqueId);
    if (upstream) return upstream;
    const parents = inputsOf(node, this.manifest).flatMap((parent) => {
      const { digest, rules } = this.#reflectedBy(parent);
      return digest ? { digest: `${parent.uniqueId} ${digest}`, rules } : [];
    });
    upstream = parents.length
      ? {
          digest: md5(
            parents
              .map(({ digest }) => digest)
              .sort()
              .join(),
          ),
          rules: Object.assign({}, ...parents.map(({ rules }) => rules)),
        }
      : NO_RULES;
    this.#upstreams.set(node.uniqueId, upstream);
    return upstream;
  }

  #reflectedBy(node: Node): Upstream {
    const state = this.stateOf(node);
    const seen = isLive(node) || state?.seen.length === 0 ? [this.upstreamOf(node)] : (state?.seen ?? [NO_RULES]);
    const own = state?.rules ?? [];
    const parts = [...own, ...seen.map(({ digest }) => digest)].join();
    return {
      digest: parts && md5(parts),
      rules: { ...seen.at(-1)?.rules, ...(own.length > 0 && { [node.uniqueId]: own }) },
    };
  }

  /** Changes whenever the node's rows may have. Undefined where nothing tells, as for a source. */
  stampOf(node: Node, known: Map<Node, string | undefined> = new Map()): string | undefined {
    if (!isBuildNode(node)) return undefined;
    const state = this.stateOf(node);
    // Every write is recorded once any is, so a node without a state has not been written since.
    if (!isLive(node)) return state?.stamp ?? 'untouched';
    if (!known.has(node)) {
      const stamps = inputsOf(node, this.manifest).map((input) => this.stampOf(input, known));
      known.set(node, stamps.includes(undefined) ? undefined : md5([state?.code, state?.rules, stamps].join()));
    }
    return known.get(node);
  }

  stampsOfInputs(node: Node): Record<string, string> {
    const known = new Map<Node, string | undefined>();
    return Object.fromEntries(
      inputsOf(node, this.manifest).map((input) => [input.uniqueId, this.stampOf(input, known) ?? '']),
    );
  }
}

function tableOf(session: Session, node: BuildNode): string {
  return adjustmentTable(session, ownSchemaOf(session, node.relation), 'adjustment_state');
}

function rowOf(session: Session, node: BuildNode): string {
  return `${tableOf(session, node)} where relation = ${session.dialect.literal(nameOf(node))}`;
}
