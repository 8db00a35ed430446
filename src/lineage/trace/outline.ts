import { codeStart, codeTokens, keywordOf } from '../../sql/index.js';
import { type QueryNode, Unanalysable } from '../sql/syntax.js';

/**
 * One select's clauses in the user's own words. The parser keeps where an expression starts and not where it ends, and
 * writes a tree back only as DuckDB's SQL, so a trace cuts the text that the parser has taken at its keywords.
 */
export interface Outline {
  readonly items: readonly string[];
  readonly from: string | undefined;
  readonly where: string | undefined;
  readonly groups: readonly string[];
  readonly windows: string;
  /** From `group by` to `qualify`. */
  readonly late: string;
  /** Puts a select where it sees the CTEs that this one does. */
  enclose(select: string): string;
}

interface Token {
  /** In lower case. A bracketed group is one token, with its opening bracket for a word. */
  readonly word: string;
  readonly start: number;
  end: number;
  readonly inner?: Token[];
}

const CLAUSES = new Set(['select', 'from', 'where', 'group', 'having', 'window', 'qualify']);
const ENDS = new Set(['order', 'limit', 'offset', 'fetch', 'for', 'union', 'intersect', 'except']);

export class Outliner {
  readonly #bytes: Buffer;
  readonly #top: Token[] = [];

  constructor(private readonly text: string) {
    this.#bytes = Buffer.from(text);
    const open: Token[] = [];
    for (const { text: word, start } of wordsOf(text)) {
      const token = {
        word: word.toLowerCase(),
        start,
        end: start + word.length,
        ...('([{'.includes(word) && { inner: [] }),
      };
      const closed = ')]}'.includes(word) ? open.pop() : undefined;
      if (closed) closed.end = token.end;
      else (open.at(-1)?.inner ?? this.#top).push(token);
      if (token.inner) open.push(token);
    }
  }

  of(node: QueryNode): Outline {
    const location = this.#locationIn(node.select_list ?? []) ?? this.#locationIn(node.from_table ?? {});
    if (location === undefined) throw new Unanalysable('a part of its SQL cannot be found in its text');
    const offset = this.#bytes.toString('utf8', 0, location).length;
    const ctes: string[] = [];
    let found: Outline | undefined;
    let level: Token | undefined = { word: '', start: -1, end: this.text.length + 1, inner: this.#top };
    for (; level?.inner; level = level.inner.find(({ inner, start, end }) => inner && start < offset && offset < end)) {
      ctes.push(...this.#ctesBefore(level.inner, offset));
      found = this.#selectAt(level.inner, level.end - 1, offset, [...ctes]) ?? found;
    }
    if (found?.items.length !== node.select_list?.length || !found)
      throw new Unanalysable('its select list cannot be told apart');
    return found;
  }

  #locationIn(part: object): number | undefined {
    const { query_location: own = Infinity } = part as { query_location?: number };
    if (own < this.#bytes.length) return own;
    for (const [key, inner] of Object.entries(part)) {
      const location = typeof inner === 'object' && inner && key !== 'subquery' ? this.#locationIn(inner) : undefined;
      if (location !== undefined) return location;
    }
    return undefined;
  }

  /** The `with` that these tokens start with, as far as it ends before `offset`. */
  #ctesBefore(tokens: readonly Token[], offset: number): string[] {
    if (tokens[0]?.word !== 'with') return [];
    let end: number | undefined;
    for (const [index, token] of tokens.entries()) {
      if (!token.inner || !['as', 'materialized'].includes(tokens[index - 1]?.word ?? '')) continue;
      if (token.end <= offset) end = token.end;
      if (tokens[index + 1]?.word !== ',') break;
    }
    return end === undefined ? [] : [this.text.slice(tokens[0].start, end)];
  }

  #selectAt(tokens: readonly Token[], end: number, offset: number, ctes: readonly string[]): Outline | undefined {
    const marks = tokens.filter((_, index) => isKeyword(tokens, index));
    const before = marks.findLastIndex(({ word, start }) => ENDS.has(word) && start <= offset);
    const own = marks.slice(before + 1);
    const count = own.findIndex(({ word }) => ENDS.has(word));
    const clauses = count === -1 ? own : own.slice(0, count);
    // A `from` with no select is also how `extract(year from day)` looks.
    const opens =
      clauses[0] &&
      (clauses[0].word === 'select' || clauses[0] === tokens[0] || before !== -1 || tokens[0]?.word === 'with');
    if (!opens || (clauses[0]?.start ?? 0) > offset) return undefined;
    const spanOf = (word: string): [number, number] | undefined => {
      const index = clauses.findIndex((each) => each.word === word);
      return index === -1 ? undefined : [clauses[index]?.end ?? 0, own[index + 1]?.start ?? end];
    };
    const textOf = (word: string): string | undefined =>
      spanOf(word) && `${this.text.slice(...(spanOf(word) ?? []))}\n`;
    const listOf = (word: string): string[] | undefined => {
      const [start, stop] = spanOf(word) ?? [];
      if (start === undefined || stop === undefined) return undefined;
      const inside = tokens.filter((token) => token.start >= start && token.start < stop);
      const words = inside.slice(0, 2).map((token) => token.word);
      const skipped =
        words.join(' ') === 'distinct on' ? 3 : ['distinct', 'all', 'by'].includes(words[0] ?? '') ? 1 : 0;
      const cuts = inside.filter((token) => token.word === ',');
      const starts = [inside[skipped - 1]?.end ?? start, ...cuts.map((cut) => cut.end)];
      return starts
        .map((from, index) => this.text.slice(from, cuts[index]?.start ?? stop))
        .filter(hasCode)
        .map((each) => `${each}\n`);
    };
    const clause = (word: string): string => (spanOf(word) ? `${word} ${textOf(word)}` : '');
    return {
      items: listOf('select') ?? ['*'],
      from: textOf('from'),
      where: textOf('where'),
      groups: listOf('group') ?? [],
      windows: clause('window'),
      late: ['group', 'having', 'window', 'qualify'].map(clause).join(''),
      enclose: (select) =>
        ctes.reduceRight((inner, list) => `${list}\nselect * from (${inner}) as starloom_inner`, select),
    };
  }
}

function hasCode(text: string): boolean {
  return codeStart(text) < text.length;
}

function isKeyword(tokens: readonly Token[], index: number): boolean {
  const [earlier, previous, word = '', next] = [-2, -1, 0, 1].map((step) => tokens[index + step]?.word);
  if ((!CLAUSES.has(word) && !ENDS.has(word)) || previous === '.' || previous === 'as') return false;
  if (word === 'from') return previous !== 'distinct' || earlier === 'select';
  if (word === 'group' || word === 'order') return next === 'by';
  return word !== 'except' || previous !== '*';
}

/** An item of a select list without the name that it is given. */
export function withoutAlias(item: string): string {
  const tokens = wordsOf(item);
  if (tokens[1]?.text === ':') return item.slice(tokens[1].end);
  const [before, last] = [tokens.at(-2), tokens.at(-1)];
  return `${item.slice(0, (keywordOf(before) === 'as' && keywordOf(last) !== 'as' ? before : last)?.start)}\n`;
}

function wordsOf(text: string): ReturnType<typeof codeTokens> {
  return codeTokens(text).filter(({ kind }) => kind !== 'string');
}
