import type { Manifest } from '../compile/index.js';
import type { Session } from '../session/index.js';
import { containmentOf } from './containment.js';
import { type Declared, declaredOf, fieldNamed } from './declared.js';
import { faultyKey, findKey } from './keys.js';
import { LIKENESS, likenessOf, partIn } from './likeness.js';
import { countDistinct, labelOf } from './profile.js';
import { type DraftTable, type Field, type Key, type Link, ownFields, rowsOf, type Survey } from './tables.js';
import { endsWith, isHousekeeping, isOwnId, looksLikeId, stemOf } from './words.js';

/** With a name that fits, this share of the values must be found. With a vaguer name, nearly all. */
const LEAST_SHARE = { named: 0.5, hinted: 0.9 };
/** Fewer values than this may be in another table by chance. */
const LEAST_TELLING_VALUES = 3;

/** Finds the tables' keys, and the links between them. */
export async function survey(session: Session, manifest: Manifest, tables: readonly DraftTable[]): Promise<Survey> {
  const surveyor = new Surveyor(session, manifest, tables);
  const declared = new Map(tables.map((table) => [table, declaredOf(manifest, table)]));
  for (const [table, tests] of declared) surveyor.keys.set(table, await findKey(session, table, tests));
  for (const [table, tests] of declared) await surveyor.followTests(table, tests);
  for (const table of tables) await surveyor.followCompositeKeys(table);
  for (const table of tables) for (const field of table.fields) await surveyor.followColumn(table, field);
  for (const table of tables) await surveyor.findRepeats(table);
  return surveyor;
}

class Surveyor implements Survey {
  readonly keys = new Map<DraftTable, Key | undefined>();
  readonly links: Link[] = [];
  readonly repeating = new Set<DraftTable>();
  readonly doubts: { table: DraftTable; text: string }[] = [];
  /** The columns that a test has spoken for. */
  readonly #tested = new Set<Field>();

  constructor(
    private readonly session: Session,
    private readonly manifest: Manifest,
    readonly tables: readonly DraftTable[],
  ) {}

  async followTests(from: DraftTable, { references }: Declared): Promise<void> {
    for (const { own, target, column } of references) {
      const to = this.tables.find(({ node }) => node.uniqueId === target);
      const theirs = to && fieldNamed(to, column);
      if (this.#isLinked(own)) continue;
      if (!to || !theirs) {
        const node = this.manifest.nodes.get(target);
        const name = node && 'relation' in node ? labelOf(node) : target;
        this.#doubt(
          from,
          `${own.name} is tested against ${column} of ${name}, which is not among these tables' columns`,
        );
        this.#tested.add(own);
        continue;
      }
      // Such a test may as well say that every parent has children.
      if (isOwnId(from, own) && !isOwnId(to, theirs)) continue;
      const key = this.keys.get(to);
      const asKey = await faultyKey(this.session, to, theirs);
      if (!key?.isMeant && !asKey.hasRivals)
        this.keys.set(to, { ...asKey, why: 'what a relationships test points at' });
      else if (asKey.hasRivals && !(key?.fields.length === 1 && key.fields[0] === theirs)) {
        if (!key?.fields.includes(theirs)) {
          this.#doubt(from, `${own.name} is tested against ${theirs.name} of ${to.label}, which is not unique there`);
        }
        continue;
      }
      const link = { from, to, pairs: [{ own, theirs }], why: 'by its relationships test' };
      this.links.push({ ...link, ...(await containmentOf(this.session, link)) });
    }
  }

  async followCompositeKeys(from: DraftTable): Promise<void> {
    for (const [to, key] of this.keys) {
      if (to === from || !key || key.fields.length < 2) continue;
      // A table of bare pairs has nothing to look up.
      if (to.fields.every((field) => key.fields.includes(field) || isHousekeeping(field))) continue;
      const pairs = key.fields.flatMap((theirs) => {
        const own = partIn(from, to, theirs);
        return own ? { own, theirs } : [];
      });
      if (pairs.length < key.fields.length) continue;
      // Two tables of one grain, such as sales and targets by store and day, are peers.
      const isPeer = this.keys.get(from)?.fields.every((field) => ownFields({ pairs }).includes(field));
      if (isPeer && !key.fields.some((field) => isOwnId(to, field))) continue;
      const link = { from, to, pairs, why: 'by their names and values' };
      const found = await containmentOf(this.session, link);
      if (found.share >= (key.isMeant ? LEAST_SHARE.named : LEAST_SHARE.hinted)) this.links.push({ ...link, ...found });
    }
  }

  async followColumn(from: DraftTable, own: Field): Promise<void> {
    if (this.#tested.has(own) || this.#isLinked(own)) return;
    const key = this.keys.get(from);
    const isItsKey = key?.fields.length === 1 && key.fields[0] === own;
    if (isItsKey && isOwnId(from, own)) return;
    const candidates = this.tables.flatMap((to) => {
      const theirs = this.#targetIn(to);
      return theirs && theirs !== own ? { to, theirs, likeness: likenessOf(from, own, to, theirs) } : [];
    });
    const named = candidates.filter(
      ({ likeness, to, theirs }) => likeness && (!isItsKey || isOwnId(to, theirs) || to.rows > from.rows),
    );
    const found: (Link & { score: number })[] = [];
    const misses: string[] = [];
    for (const { to, theirs, likeness } of named) {
      const link = { from, to, pairs: [{ own, theirs }] };
      const { share, ...counts } = await containmentOf(this.session, link);
      const hasData = own.filled > 0 && to.rows > 0;
      const least = likeness === LIKENESS.hinted ? LEAST_SHARE.hinted : LEAST_SHARE.named;
      if (hasData ? share >= least : likeness > LIKENESS.hinted) {
        const why = hasData ? 'by its name and values' : 'by its name alone, for want of values';
        const isSameLayer = to.node.name.split('_')[0] === from.node.name.split('_')[0];
        const score = likeness * 100 + to.entity.length * 10 + share + (isSameLayer ? 0.001 : 0);
        found.push({ ...link, ...counts, why, score });
      } else if (hasData) misses.push(`${Math.floor(share * 100)}% of its values are in ${to.label}`);
    }
    const [best] = found.sort((a, b) => b.score - a.score);
    if (best) this.links.push(best);
    else if (misses.length) this.#doubt(from, `${own.name} is named like a link, but only ${misses.join(', and ')}`);
    else if (!isItsKey) await this.#followValues(from, own, candidates);
  }

  async findRepeats(table: DraftTable): Promise<void> {
    const links = this.links.filter(({ from, to }) => from === table && to !== table);
    if (links.length < 2) return;
    const values = links.flatMap(ownFields).map(({ sql }) => sql);
    if ((await countDistinct(this.session, values, rowsOf(table))) < table.distinctRows) this.repeating.add(table);
  }

  /** Text that is all in one other table's key is no accident. Integers often are. */
  async #followValues(
    from: DraftTable,
    own: Field,
    candidates: readonly { to: DraftTable; theirs: Field }[],
  ): Promise<void> {
    const isText = own.family === 'text' || own.family === 'uuid';
    const isId = looksLikeId(own) && /(id|key)$/i.test(own.name) && !isOwnId(from, own);
    if (!own.filled || !(isText || isId) || this.links.some((link) => ownFields(link).includes(own))) return;
    const holders: Link[] = [];
    for (const { to, theirs } of candidates) {
      if (theirs.family !== own.family || theirs.values < own.values || !this.keys.get(to)?.isMeant) continue;
      const link = { from, to, pairs: [{ own, theirs }], why: 'by its values, which are all there' };
      const found = await containmentOf(this.session, link);
      if (!found.orphans) holders.push({ ...link, ...found });
    }
    const [only] = holders;
    if (
      only &&
      holders.length === 1 &&
      isText &&
      own.values >= LEAST_TELLING_VALUES &&
      (await this.#hasLetters(from, own))
    ) {
      this.links.push(only);
    } else if (only && isId) {
      const where = holders.map(({ to }) => to.label).join(', ');
      this.#doubt(
        from,
        `the values of ${own.name} are ids in ${where}, perhaps by chance: a relationships test would link it`,
      );
    }
  }

  /** Digits in a text column say no more than integers do. */
  async #hasLetters({ relation }: DraftTable, { sql }: Field): Promise<boolean> {
    const select = `select 1 from ${relation} where ltrim(cast(${sql} as text), '0123456789') <> '' limit 1`;
    return (await this.session.query(select)).rows.length > 0;
  }

  /** A key that names another table, as `order_id` does in `invoices`, is that table's to be found by. */
  #targetIn(to: DraftTable): Field | undefined {
    const [field, ...others] = this.keys.get(to)?.fields ?? [];
    if (!field || others.length) return undefined;
    const isBorrowed = this.tables.some((other) => other !== to && endsWith(stemOf(field), other.entity));
    return isOwnId(to, field) || !isBorrowed ? field : undefined;
  }

  /** A part of a composite link may also lead somewhere alone, unless it is the other table's own id. */
  #isLinked(field: Field): boolean {
    return this.links.some(({ to, pairs }) =>
      pairs.some(({ own, theirs }) => own === field && (pairs.length === 1 || isOwnId(to, theirs))),
    );
  }

  #doubt(table: DraftTable, text: string): void {
    this.doubts.push({ table, text });
  }
}
