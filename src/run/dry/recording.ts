import type { Node } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import type { Cell, QueryResult, Warehouse } from '../../warehouse/index.js';

/** A statement, or a comment that stands for what is no statement. */
export interface Entry {
  /** Absent for those that prepare the warehouse. */
  readonly node: Node | undefined;
  readonly text: string;
}

/** A query finds no rows, so that no check fails. These need one to go on. */
const ANSWERS: readonly [RegExp, Cell[]][] = [
  [/^select max\(version\) from/, [1]],
  [/^select 1 from \w+ where "starloom_at" is not null/, [1]],
  [/\bshould_warn\b/i, [0, false, false]],
  [/^select count\(distinct starloom_at\)/, [1, 1]],
  [/^select cast\(min\(starloom_at\)/, ['<earliest time>']],
];

const CREATION = /^create (?:or replace |temporary |unlogged )?table (?:if not exists )?((?:"(?:[^"]|"")*"|[^\s"(])+)/;

/** What a build would send, in order. */
export class Recording {
  /** Whose statements are being sent. */
  node: Node | undefined;
  /** What its template gave. */
  select = '';
  /** The node whose transaction is open, which its tests share. */
  #step: Node | undefined;
  readonly passedOver = new Set<Node>();
  readonly #entries: Entry[] = [];
  readonly #creations = new Map<string, string>();
  /** One for each template that is being rendered, the outermost first. */
  readonly #renders: { hasAsked: boolean }[] = [];

  get entries(): Entry[] {
    return this.#entries.filter(({ node }) => !node || !this.passedOver.has(node));
  }

  turnTo(step: Node | undefined): void {
    this.#step = step;
    this.node = step;
  }

  get isRendering(): boolean {
    return this.#renders.length > 0;
  }

  /** What follows the table's name in the statement that made it. */
  creationOf(table: string): string | undefined {
    return this.#creations.get(table);
  }

  add(text: string): void {
    const [head, table] = CREATION.exec(text) ?? [];
    if (head && table) this.#creations.set(table, text.slice(head.length));
    if (/^(commit|rollback)$/.test(text) && this.#entries.at(-1)?.text === 'begin') this.#entries.pop();
    else this.#entries.push({ node: text === 'commit' ? (this.#step ?? this.node) : this.node, text });
  }

  /** Gives undefined where the template needs an answer from the warehouse. */
  async render<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    const render = { hasAsked: false };
    this.#renders.push(render);
    try {
      const result = await work();
      return render.hasAsked ? undefined : result;
    } catch (error) {
      if (render.hasAsked) return undefined;
      throw error;
    } finally {
      this.#renders.pop();
    }
  }

  /** Call before making up an answer. A template must not be given one, since it would write other SQL than in a build. */
  assume(): void {
    for (const render of this.#renders) render.hasAsked = true;
    if (this.#renders.length) throw new StarloomError('a dry run cannot ask the warehouse');
  }

  /** The warehouse, with a connection that leads here. It holds nothing, and nobody else writes to it. */
  inPlaceOf(warehouse: Warehouse): Warehouse {
    const { driver, database, schema, settings, secrets, s3, lockTimeout } = warehouse;
    const nothing = async (): Promise<never[]> => [];
    const query = async (text: string): Promise<QueryResult> => {
      this.add(text);
      const answer = ANSWERS.find(([pattern]) => pattern.test(text))?.[1];
      return { columns: [], rows: answer ? [answer] : [], rowsAffected: undefined };
    };
    return {
      ...{ database, schema, settings, secrets, s3, lockTimeout },
      driver: {
        ...driver,
        locks: undefined,
        swapper: undefined,
        sideTables: undefined,
        privileges: driver.privileges && { ...driver.privileges, granted: nothing },
        catalog: { schemas: nothing, relations: nothing, entries: nothing, describe: nothing },
      },
      connect: async () => ({
        query,
        commit: async () => this.add('commit'),
        async *stream(text) {
          await query(text);
          yield [];
        },
        appendText: async (table) => {
          const text = `-- The rows are loaded into ${table}.`;
          if (this.#entries.at(-1)?.text !== text) this.add(text);
        },
        interrupt: () => {},
        close: async () => {},
      }),
      close: async () => {},
    };
  }
}
