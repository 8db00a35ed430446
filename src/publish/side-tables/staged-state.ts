import {
  codeTokens,
  type ExistingRelation,
  type RelationName,
  relationKey,
  type SchemaName,
  type Sql,
  sql,
  textOf,
  unquoted,
} from '../../sql/index.js';
import {
  type Dialect,
  type LazyConnection,
  type Query,
  type SideTables,
  WarehouseError,
} from '../../warehouse/index.js';
import { Binding } from '../binding.js';
import type { PublishStep } from './journal.js';
import { Overlay } from './overlay.js';
import type { WorkTables } from './work-tables.js';

/** What a stage has done to one name. With neither `replacement` nor `overlay`, it has dropped the relation. */
interface Entry {
  readonly name: RelationName;
  readonly published: ExistingRelation | undefined;
  readonly replacement?: ExistingRelation;
  readonly overlay?: Overlay;
}

interface View {
  readonly name: RelationName;
  /** What follows its name in `create view`. */
  readonly definition: string;
  /** The definition that the relation has to which its name is bound. */
  bound: string;
}

/** The relations of one stage as they are staged, each in side tables beside the published one. */
export class StagedState {
  binding: Binding = Binding.NONE;
  readonly #entries = new Map<string, Entry>();
  #views: Map<string, View> | undefined;
  readonly #dialect: Dialect;
  readonly #query: Query = (statement) => this.connection.query(statement);

  constructor(
    private readonly connection: LazyConnection,
    private readonly tables: WorkTables,
    private readonly sideTables: SideTables,
    readonly currentSchema: SchemaName,
  ) {
    this.#dialect = connection.warehouse.driver.dialect;
  }

  get names(): RelationName[] {
    return [...this.#entries.values()].map(({ name }) => name);
  }

  has(name: RelationName): boolean {
    return this.#entries.has(relationKey(name));
  }

  /** Never from a cache: to take a table for missing would be to replace it. */
  async find(name: RelationName): Promise<ExistingRelation | undefined> {
    const entry = this.#entries.get(relationKey(name));
    if (!entry) return (await this.connection.warehouse.driver.catalog.relations(this.#query, name))[0];
    const kind = entry.replacement?.kind ?? (entry.overlay && 'table');
    return kind && { ...entry.name, kind };
  }

  replacementOf(name: RelationName): ExistingRelation | undefined {
    return this.#entries.get(relationKey(name))?.replacement;
  }

  /** The statement as it reads the staged state, through views too. */
  async bind(statement: Sql): Promise<Sql> {
    if (!this.#entries.size) return statement;
    await this.#bindViews(textOf(statement), new Set());
    return this.binding.rewrite(statement, this.#dialect, this.currentSchema);
  }

  /** `definition` is that of a view, as it was written and as it was sent. */
  async replace(name: RelationName, replacement: ExistingRelation, definition?: Omit<View, 'name'>): Promise<void> {
    await this.#set(name, replacement, { replacement });
    if (definition) (await this.#allViews()).set(relationKey(name), { name, ...definition });
  }

  async drop(name: RelationName): Promise<void> {
    // No relation is made under this name, so whatever reads it fails.
    await this.#set(name, await this.tables.reserve('table', name), {});
  }

  async rename(from: ExistingRelation, to: RelationName): Promise<void> {
    const view = (await this.#allViews()).get(relationKey(from));
    const replacement = await this.copyOf(from);
    await this.drop(from);
    await this.replace(to, replacement, view);
  }

  /** The side tables for changes to some of a table's rows. Undefined if the stage has a table of its own for it. */
  async overlayOf(table: ExistingRelation): Promise<Overlay | undefined> {
    const entry = this.#entries.get(relationKey(table));
    if (entry) return entry.overlay;
    const overlay = await Overlay.over(table, this.connection, this.tables, this.sideTables);
    await this.#set(table, overlay.view, { overlay });
    return overlay;
  }

  /** A relation of the stage's own with all that is staged of this one, which can take any change. */
  async copyOf(relation: ExistingRelation): Promise<ExistingRelation> {
    const own = this.replacementOf(relation);
    if (own) return own;
    const dialect = this.#dialect;
    const copy = await this.tables.reserve(relation.kind, relation);
    const view = (await this.#allViews()).get(relationKey(relation));
    if (view) {
      await this.#query(`create view ${dialect.qualified(copy)} ${view.bound}`);
    } else {
      await this.sideTables.createLike(this.#query, copy, relation);
      const rows = await this.bind(`select * from ${dialect.qualified(relation)}`);
      await this.#query(sql`insert into ${dialect.qualified(copy)} ${rows}`);
    }
    await this.replace(relation, copy, view);
    return copy;
  }

  /** One atomic statement for each relation, the views last. Call while no other session publishes. */
  async steps(): Promise<PublishStep[]> {
    const dialect = this.#dialect;
    const { catalog } = this.connection.warehouse.driver;
    const steps: PublishStep[] = [];
    const views: PublishStep[] = [];
    for (const [key, { name, published, replacement, overlay }] of this.#entries) {
      const view = this.#views?.get(key);
      if (replacement && !published && (await catalog.relations(this.#query, name)).length) {
        const message = `another session has made ${dialect.qualified(name)} meanwhile`;
        throw new WarehouseError({ message }, { isConflict: true });
      }
      if (overlay) {
        const statement = await overlay.mergeStatement();
        if (statement) steps.push({ statement, needs: overlay.added });
      } else if (view && view.bound !== view.definition) {
        // Its replacement reads side tables, so it is made again from what was written.
        if (published?.kind === 'table') steps.push({ statement: dialect.drop('table', name) });
        views.push({ statement: `create or replace view ${dialect.qualified(name)} ${view.definition}` });
      } else if (replacement) {
        steps.push({ statement: this.sideTables.swap(replacement, name), needs: replacement });
      } else if (published) {
        steps.push({ statement: dialect.drop(published.kind, name) });
      }
    }
    return [...steps, ...views];
  }

  async #set(
    name: RelationName,
    physical: RelationName,
    staged: Pick<Entry, 'replacement' | 'overlay'>,
  ): Promise<void> {
    const key = relationKey(name);
    const earlier = this.#entries.get(key);
    const published = earlier ? earlier.published : await this.find(name);
    (await this.#allViews()).delete(key);
    // A view that is made again must come after those that it reads.
    this.#entries.delete(key);
    this.#entries.set(key, { name: earlier?.name ?? name, published, ...staged });
    this.binding = this.binding.withRelation(earlier?.name ?? name, physical);
  }

  async #allViews(): Promise<Map<string, View>> {
    if (!this.#views) {
      const views = await this.sideTables.views(this.#query);
      this.#views = new Map(views.map((view) => [relationKey(view.name), { ...view, bound: view.definition }]));
    }
    return this.#views;
  }

  /** Binds each view that a text names to a copy that reads the staged state, where that differs from the published. */
  async #bindViews(text: string, visited: Set<View>): Promise<void> {
    const dialect = this.#dialect;
    const words = new Set(codeTokens(text, dialect).map((token) => unquoted(token).toLowerCase()));
    for (const view of (await this.#allViews()).values()) {
      if (!words.has(view.name.identifier.toLowerCase()) || visited.has(view)) continue;
      visited.add(view);
      await this.#bindViews(view.definition, visited);
      const bound = textOf(this.binding.rewrite(view.definition, dialect, view.name));
      if (bound === view.bound) continue;
      const copy = await this.tables.reserve('view', view.name);
      // Where the staged state breaks the view, only a statement that really reads it is to fail.
      await this.#query(`create view ${dialect.qualified(copy)} ${bound}`).catch((error: unknown) => {
        if (!(error instanceof WarehouseError) || error.details.isLost) throw error;
      });
      view.bound = bound;
      this.binding = this.binding.withRelation(this.#entries.get(relationKey(view.name))?.name ?? view.name, copy);
    }
  }
}
