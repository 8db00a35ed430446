import { type BuildNode, isEphemeral, type Manifest, type PassOptions } from '../compile/index.js';
import type { Session } from '../session/index.js';
import { type Column, type RelationName, relationKey } from '../sql/index.js';
import { type AddedColumn, addedColumns } from './added-columns.js';
import { type DataNode, isDataNode, parentsOf } from './declared.js';
import { type Rendered, Renderer } from './render.js';
import { bind, tableOf } from './sql/bind.js';
import { type Parsed, parse } from './sql/parser.js';
import { type BoundTable, type Relation, refTo, sourceOf } from './sql/relations.js';
import { survey } from './sql/survey.js';
import { orReason, sameName, Unanalysable } from './sql/syntax.js';
import { inWarehouse, Stored, seedHeader } from './stored.js';

export interface AnalysisOptions {
  /** Without one, columns come from YAML, seeds' headers and the SQL itself. */
  readonly session?: Session | undefined;
  readonly pass?: PassOptions | undefined;
}

export interface BoundSelect {
  readonly parsed: Parsed;
  readonly relation: Relation;
}

/** What is known of one node. */
export interface Analysis {
  readonly node: DataNode;
  /** As its children see it. */
  readonly table: BoundTable;
  /** Undefined where it is not in the warehouse. */
  readonly stored: { readonly from: string; readonly columns: readonly Column[] } | undefined;
  /** Undefined for a seed or a source, and where there is a `reason`. */
  readonly select: BoundSelect | undefined;
  readonly reason: string | undefined;
  readonly added: readonly AddedColumn[];
}

/** Analyses each node once, after those that it reads. */
export class Analyst {
  readonly #renderer: Renderer;
  readonly #stored: Stored | undefined;
  readonly #byRelation = new Map<string, DataNode>();
  readonly #read = new Map<DataNode, (Rendered & { parsed: Parsed }) | { reason: string }>();
  readonly #done = new Map<DataNode, Analysis>();
  readonly #begun = new Set<DataNode>();
  readonly #owners = new Map<Relation, Analysis>();

  /** With `isAsStored`, a relation has just the columns that the warehouse gives it, whatever its SQL says by now. */
  constructor(
    readonly manifest: Manifest,
    private readonly options: AnalysisOptions & { readonly isAsStored?: boolean },
  ) {
    this.#renderer = new Renderer(manifest, options.pass);
    this.#stored = options.session && new Stored(this.#renderer, options.session);
    for (const node of manifest.nodes.values()) if (isDataNode(node)) this.#list(node, this.#byRelation);
  }

  /** The node that a table in some select is. Undefined for a relation outside the project. */
  ownerOf(table: Relation): Analysis | undefined {
    return this.#owners.get(table);
  }

  /** Parses the SQL of many nodes together, which is quicker than as each is asked for. */
  async prepare(nodes: readonly DataNode[]): Promise<void> {
    const rendered: [DataNode, Rendered | { reason: string }][] = [];
    for (const node of nodes.filter(hasSql)) {
      if (!this.#read.has(node))
        rendered.push([node, await orReason(() => this.#renderer.render(node, this.options.session))]);
    }
    const parsing = rendered.map(async ([node, each]) => {
      this.#read.set(
        node,
        'reason' in each ? each : await orReason(async () => ({ ...each, parsed: await parse(each.text) })),
      );
    });
    await Promise.all(parsing);
  }

  /** Call for one node at a time. */
  async of(node: DataNode): Promise<Analysis> {
    const known = this.#done.get(node);
    if (known) return known;
    this.#begun.add(node);
    const analysis = await this.#analyse(node);
    this.#done.set(node, analysis);
    this.#owners.set(analysis.table, analysis);
    return analysis;
  }

  #list(node: DataNode, list: Map<string, DataNode>): void {
    const landing = node.resourceType === 'source' ? node.files?.landing : undefined;
    for (const name of [node.relation, landing, this.#renderer.binding.placeOf(node.uniqueId)]) {
      if (name) list.set(relationKey(inWarehouse(name, this.manifest)), node);
    }
  }

  async #analyse(node: DataNode): Promise<Analysis> {
    const bound = hasSql(node) ? await orReason(() => this.#bind(node)) : undefined;
    const [select, reason] = bound && 'reason' in bound ? [undefined, bound.reason] : [bound, undefined];
    const stored = await this.#find(node, select);
    const given = select
      ? outputNames(select.relation, stored?.columns)
      : node.resourceType === 'seed' && !stored
        ? await seedHeader(node)
        : undefined;
    const { before, after } = node.resourceType === 'source' ? { before: [], after: [] } : addedColumns(node);
    const isOpen = !given || select?.relation.discover !== undefined;
    const names = (list: readonly { name: string }[]): string[] =>
      list.map(({ name }) => name.replace(/^"(.*)"$/s, '$1'));
    const described = isOpen && !stored ? names(node.columns) : [];
    const expected =
      this.options.isAsStored && stored ? [] : [...names(before), ...(given ?? []), ...described, ...names(after)];
    const columns = new Map<string, string | Column>(stored?.columns.map((column) => [column.name, column]));
    const taken = new Set([...columns.keys()].map((name) => name.toLowerCase()));
    for (const name of expected)
      if (!taken.has(name.toLowerCase()) && taken.add(name.toLowerCase())) columns.set(name, name);
    const table = tableOf(node.relation, [...columns.values()], isOpen && !stored);
    const added = [...before, ...after].filter(({ name }) => !given?.some((each) => sameName(each, name)));
    return { node, table, stored, select, reason, added };
  }

  async #find(node: DataNode, select: BoundSelect | undefined): Promise<Analysis['stored']> {
    if (!isEphemeral(node)) return this.#stored?.of(node);
    return this.options.isAsStored && select ? this.#stored?.described(`(\n${select.parsed.text}\n)`) : undefined;
  }

  async #bind(node: BuildNode): Promise<BoundSelect> {
    await this.prepare([node]);
    const read = this.#read.get(node);
    if (!read || 'reason' in read) throw new Unanalysable(read?.reason);
    const { parsed, standIns } = read;
    // A source may be declared over a model's table, and then the parent is the one that is meant.
    const parents = new Map<string, DataNode>();
    for (const parent of parentsOf(node, this.manifest)) this.#list(parent, parents);
    const tables = new Map<string, BoundTable>();
    for (const name of survey(parsed).relations) {
      const key = relationKey(inWarehouse(name, this.manifest));
      tables.set(relationKey(name), await this.#table(parents.get(key) ?? this.#byRelation.get(key), name));
    }
    for (const [cte, id] of standIns) {
      const inner = this.manifest.nodes.get(id) as DataNode;
      tables.set(cte, await this.#table(inner, inner.relation));
    }
    const table = (name: RelationName): BoundTable => tables.get(relationKey(name)) as BoundTable;
    return {
      parsed,
      relation: bind(parsed, {
        dialect: this.manifest.dialect,
        table,
        standIn: (cte) => tables.get(cte.toLowerCase()),
      }),
    };
  }

  /** A node that reads itself meets its own table as it would a stranger's. */
  async #table(node: DataNode | undefined, name: RelationName): Promise<BoundTable> {
    if (node && (this.#done.has(node) || !this.#begun.has(node))) return (await this.of(node)).table;
    const columns = await this.#stored?.columnsOf(name);
    return tableOf(name, columns ?? [], !columns);
  }
}

function hasSql(node: DataNode): node is BuildNode {
  return node.resourceType === 'model' || node.resourceType === 'snapshot';
}

/** What the select's columns are called in its relation, where no two share a name. */
function outputNames({ columns }: Relation, stored: readonly Column[] | undefined): string[] {
  const seen = new Map<string, number>();
  return columns.map(({ name, isUnnamed }, index) => {
    if (isUnnamed && stored?.length === columns.length) return stored[index]?.name ?? name;
    const count = seen.get(name.toLowerCase()) ?? 0;
    seen.set(name.toLowerCase(), count + 1);
    return count ? `${name}_${count}` : name;
  });
}

/** Finds the select's column that one of the node's columns is. */
export function outputFinder({ select, stored, added }: Analysis): (name: string) => number | undefined {
  const names = select ? outputNames(select.relation, stored?.columns) : [];
  const folded = new Map(names.map((name, index) => [name.toLowerCase(), index]));
  return (name) => {
    const index = names.includes(name) ? names.indexOf(name) : folded.get(name.toLowerCase());
    if (index !== undefined || !select?.relation.discover || added.some((each) => sameName(each.name, name)))
      return index;
    return refTo(sourceOf(select.relation), name)?.index;
  };
}
