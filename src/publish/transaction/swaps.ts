import type { ExistingRelation, RelationKind, RelationName } from '../../sql/index.js';
import {
  type Dialect,
  markedName,
  type PendingSwap,
  type Query,
  type SessionConnection,
  STAGED_MARK,
  type Swapper,
  type SwapRules,
  type Timeout,
} from '../../warehouse/index.js';
import { Binding } from '../binding.js';
import type { Replacement } from '../staging.js';

/**
 * The replacements that a transaction has built under other names. Until they are swapped in, `binding` points its
 * statements at them, so that hooks and tests see the new state under the usual name while readers keep the old one.
 */
export class Swaps {
  binding: Binding = Binding.NONE;
  #pending: readonly PendingSwap[] = [];
  /** The names that this transaction has given to new relations. */
  #swapped: RelationName[] = [];
  readonly #dialect: Dialect;
  readonly #timeout: Timeout;

  constructor(
    private readonly connection: SessionConnection,
    private readonly swapper: Swapper,
  ) {
    this.#dialect = connection.warehouse.driver.dialect;
    this.#timeout = { seconds: connection.warehouse.readerTimeout ?? 0, signal: connection.signal };
  }

  of(published: RelationName): PendingSwap | undefined {
    return this.#pending.find((each) => this.#dialect.denotes(published, each.published));
  }

  /** Has the replacement made, in place of any earlier one. */
  async replace<T>(
    { kind, name, published, create }: Replacement<T> & { readonly published: ExistingRelation },
    rules: SwapRules | undefined,
  ): Promise<T> {
    const { displace } = this.swapper;
    if (displace && kind === 'materialized_view') {
      await this.swapIn(rules);
      return this.#use((query) => displace(query, published, () => create(name), rules, this.#timeout));
    }
    const earlier = this.of(published);
    await this.#use(async (query) => this.swapper.makeRoom?.(query, earlier?.staged ?? published));
    return this.#add(kind, earlier?.published ?? published, create);
  }

  /** Has a copy take a change of the table's columns, where that is wanted and would lack nothing. */
  async prepareToAlter(table: ExistingRelation, wantsCopy: boolean): Promise<void> {
    const { copier } = this.swapper;
    if (wantsCopy && copier && (await this.#use((query) => copier.canCopy(query, table)))) {
      await this.#add('table', table, (staged) => this.#use((query) => copier.copy(query, table, staged)));
    } else {
      await this.#use((query) => this.swapper.lockOut(query, table, this.#timeout));
    }
  }

  async swapIn(rules: SwapRules | undefined): Promise<void> {
    const pending = this.#pending;
    this.#setPending([]);
    for (const swap of pending) {
      await this.#use((query) => this.swapper.swap(query, swap, rules, this.#timeout));
      this.#swapped.push(swap.published);
    }
  }

  /** Call after a commit. What it cannot drop is left for `Swapper.sweep`. */
  async dropReplaced(): Promise<void> {
    const { discard } = this.swapper;
    for (const name of this.#swapped.splice(0))
      if (discard) await this.connection.recovering((query) => discard(query, name)).catch(() => {});
  }

  /** Call at a rollback. */
  forget(): void {
    this.#swapped = [];
    this.#setPending([]);
  }

  async #add<T>(
    kind: RelationKind,
    published: ExistingRelation,
    create: (staged: RelationName) => Promise<T>,
  ): Promise<T> {
    const staged = { ...published, identifier: markedName(published.identifier, STAGED_MARK), kind };
    const result = await create(staged);
    const trace = await this.#use((query) => this.swapper.inherit(query, published, staged));
    const earlier = this.of(published);
    if (earlier) await this.connection.query(this.#dialect.drop(earlier.staged.kind, earlier.staged));
    this.#setPending([...this.#pending.filter((each) => each !== earlier), { staged, published, trace }]);
    return result;
  }

  #setPending(pending: readonly PendingSwap[]): void {
    this.#pending = pending;
    this.binding = pending.reduce((all, { published, staged }) => all.withRelation(published, staged), Binding.NONE);
  }

  /** Always in a transaction, which a hook's `commit` may have ended: outside one, a replacement could be left behind. */
  async #use<T>(work: (query: Query) => Promise<T>): Promise<T> {
    if (this.connection.transaction === 'none') await this.connection.begin();
    return this.connection.recovering(work);
  }
}
