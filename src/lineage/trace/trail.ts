import { isBuildNode, type Manifest, type PassOptions } from '../../compile/index.js';
import { didYouMean, StarloomError } from '../../errors/index.js';
import type { Session } from '../../session/index.js';
import { WarehouseError } from '../../warehouse/index.js';
import { Analyst, outputFinder } from '../analyst.js';
import { type DataNode, declaredLinks, nameOf } from '../declared.js';
import { KeyStore } from './keys.js';
import { isView, TracedStage } from './stage.js';
import { Traits } from './traits.js';
import { causeOf, type Selection, Walk } from './walk.js';

/** Some of a stage's rows. */
export interface Marked {
  /** SQL on the stage's columns. */
  readonly condition: string;
  /** The columns that it reads. Undefined where that is not known. */
  readonly columns: readonly number[] | undefined;
  readonly doubts: readonly string[];
  /** Where it is just this one. */
  readonly selection?: Selection | undefined;
}

/** Columns of a stage that hold the same as columns of a parent, by a declaration and not by its SQL. */
export interface Link {
  readonly parent: TracedStage;
  readonly own: readonly number[];
  readonly theirs: readonly number[];
  /** A lookup adds to what the SQL shows, and the `lineage` config takes its place. */
  readonly isLookup: boolean;
}

/** Tells of a stage's rows. False where there turn out to be none. */
export type Report = (stage: TracedStage, rows: Marked) => Promise<boolean>;

/** What one trace knows so far. */
export class Trail {
  readonly analyst: Analyst;
  readonly store: KeyStore;
  readonly traits: Traits;
  /** Where it could not go on, and why. */
  readonly ends: { readonly node: string; readonly reason: string }[] = [];
  /** The doubts under which rows may be missing too. */
  readonly grave = new Set<string>();
  readonly #lookedUp: ReadonlySet<string>;
  readonly #stages = new Map<DataNode, TracedStage>();

  constructor(
    readonly manifest: Manifest,
    session: Session,
    pass: PassOptions | undefined,
    private readonly signal: AbortSignal | undefined,
  ) {
    const stars = [...manifest.nodes.values()].filter(isBuildNode).flatMap(({ star }) => star?.lookups ?? []);
    this.#lookedUp = new Set(stars.map(({ target }) => target));
    this.analyst = new Analyst(manifest, { session, pass, isAsStored: true });
    this.store = new KeyStore(session);
    this.traits = new Traits((table) => {
      const owner = this.analyst.ownerOf(table);
      if (!owner?.select || !isView(owner)) return undefined;
      return {
        relation: owner.select.relation,
        indexes: table.columns.map(({ name }) => name).map(outputFinder(owner)),
      };
    });
  }

  /** Undefined for a node that is not in the warehouse. */
  async stageOf(node: DataNode): Promise<TracedStage | undefined> {
    const analysis = await this.analyst.of(node);
    const { stored } = analysis;
    if (stored && !this.#stages.has(node))
      this.#stages.set(node, new TracedStage(analysis, stored.from, stored.columns, this.store, this.traits));
    return this.#stages.get(node);
  }

  walkOf({ name, analysis: { select } }: TracedStage): Walk | undefined {
    return select && new Walk(name, select.parsed, this.store, this.traits);
  }

  end(node: DataNode | string, reason: string): void {
    const name = typeof node === 'string' ? node : nameOf(node);
    if (!this.ends.some((each) => each.node === name && each.reason === reason)) this.ends.push({ node: name, reason });
  }

  /** Whether a star looks its keys up there. */
  isDimension(node: DataNode): boolean {
    return this.#lookedUp.has(node.uniqueId);
  }

  /** A node that is not built, or whose SQL the warehouse refuses, must not cost the rest of the trail. */
  async visit(node: DataNode, work: (stage: TracedStage) => Promise<void>): Promise<void> {
    try {
      const stage = await this.stageOf(node);
      if (stage) await work(stage);
      else this.end(node, NOT_BUILT);
    } catch (error) {
      this.signal?.throwIfAborted();
      if (!(error instanceof WarehouseError)) throw error;
      this.end(node, causeOf(error));
    }
  }

  endUnanalysed({ name, analysis }: TracedStage): void {
    this.end(name, `${analysis.reason}. The config 'lineage' can say how its rows find their parents'`);
  }

  /** Notes a doubt under which rows may be missing as well as too many. */
  unsure(doubt: string): string {
    this.grave.add(doubt);
    return doubt;
  }

  async linksOf(stage: TracedStage): Promise<Link[]> {
    const { node } = stage.analysis;
    const lookups = (node.resourceType === 'model' ? (node.star?.lookups ?? []) : []).map(({ target, as, key }) => ({
      parent: this.manifest.nodes.get(target) as DataNode,
      pairs: [{ own: as.name, theirs: key.name }],
      place: as.place,
    }));
    const links: Link[] = [];
    for (const link of [...lookups, ...declaredLinks(node, this.manifest)]) {
      const parent = await this.stageOf(link.parent);
      const indexIn = (owner: TracedStage, name: string): number => {
        if (owner.indexOf(name) !== -1) return owner.indexOf(name);
        const hint = didYouMean(
          name,
          owner.columns.map((column) => column.name),
        );
        throw new StarloomError({
          message: `'${owner.name}' has no column '${name}' in the warehouse`,
          place: link.place,
          hint,
        });
      };
      if (!parent) this.end(link.parent, NOT_BUILT);
      else {
        const [own, theirs] = [
          link.pairs.map((pair) => indexIn(stage, pair.own)),
          link.pairs.map((pair) => indexIn(parent, pair.theirs)),
        ];
        links.push({ parent, own, theirs, isLookup: lookups.some((each) => each === link) });
      }
    }
    return links;
  }
}

const NOT_BUILT = 'it is not in the warehouse';

/** The rows that any of the selections has. */
export function marked(stage: TracedStage, selections: readonly Selection[]): Marked {
  const conditions = [...new Set(selections.map((each) => stage.conditionOf(each)))];
  return {
    condition: conditions.map((each) => `(${each})`).join(' or '),
    columns: [...new Set(selections.flatMap(({ columns }) => columns))],
    doubts: [...new Set(selections.flatMap(({ doubts }) => doubts))],
    selection: selections.length === 1 ? selections[0] : undefined,
  };
}
