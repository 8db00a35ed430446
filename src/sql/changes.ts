import { type DottedName, dottedNameAt } from './dotted-names.js';
import { codeTokens, keywordOf, type Syntax, type Token } from './lexer.js';
import { type Sql, sliceSql, textOf } from './mapped-sql.js';
import { namesAfterLead } from './targets.js';

/** The rows that an update, a delete or a merge can change. */
export interface Reach {
  /** The `with` clause that the statement opens with, or nothing. */
  readonly ctes: Sql;
  /** The tables that it joins, as they would follow `from`. */
  readonly joined: Sql | undefined;
  readonly condition: Sql;
}

/** What one statement does to one table or view. */
export type Change = { readonly target: DottedName } & (
  | { readonly verb: 'create'; readonly kind: 'table' | 'view'; readonly ifThere: 'fail' | 'replace' | 'keep' }
  | { readonly verb: 'rename'; readonly to: Token }
  | { readonly verb: 'edit'; readonly alias: string | undefined; readonly reach: Reach }
  /** `rewrite` is any change that the words do not confine to some rows, such as an `alter table`. */
  | { readonly verb: 'drop' | 'append' | 'truncate' | 'rewrite' }
  /** A `drop` or a `truncate` with a list of names. */
  | { readonly verb: 'several' }
);

const MAIN_VERBS = ['select', 'insert', 'update', 'delete', 'merge'];
/** With these, a condition that is tested twice may pick other rows the second time. */
const UNSTEADY = /^(random|rand|rowid|ctid|nextval|\w*uuid\w*|sample|tablesample|limit)$/;

/**
 * Reads the outline of a statement: its verb, its target and its top-level clauses. Expressions are not parsed.
 * Undefined for a statement that changes no table's or view's rows or definition, as far as its first words tell.
 */
export function changeOf(statement: Sql, syntax: Syntax): Change | undefined {
  const outline = new Outline(statement, syntax);
  const start = outline.word(0) === 'with' ? outline.find(MAIN_VERBS, 0) : 0;
  const verb = outline.word(start);
  if (verb === 'create') return creationOf(outline);
  if (verb === 'drop' || verb === 'alter' || verb === 'truncate') return alterationOf(outline, verb);
  if (verb === 'update' || verb === 'delete' || verb === 'merge') return editOf(outline, verb, start);
  if (verb !== 'insert' && verb !== 'copy') return undefined;
  const target = dottedNameAt(outline.tokens, verb === 'copy' ? 1 : outline.find(['into'], start) + 1);
  if (!target || (verb === 'copy' && outline.word(outline.find(['from', 'to'], 0)) !== 'from')) return undefined;
  const isUpsert = outline.word(start + 1) !== 'into' || outline.has('on conflict') || outline.has('replace where');
  return { verb: verb === 'insert' && isUpsert ? 'rewrite' : 'append', target };
}

function creationOf(outline: Outline): Change | undefined {
  const replaces = outline.word(1) === 'or';
  const at = replaces ? 3 : 1;
  const kind = outline.word(at);
  const [target] = namesAfterLead(outline.tokens, at + 1);
  if (!target || (kind !== 'table' && kind !== 'view')) return undefined;
  return {
    verb: 'create',
    kind,
    target,
    ifThere: replaces ? 'replace' : outline.word(at + 1) === 'if' ? 'keep' : 'fail',
  };
}

function alterationOf(outline: Outline, verb: 'drop' | 'alter' | 'truncate'): Change | undefined {
  const isTruncate = verb === 'truncate';
  if (!isTruncate && !['table', 'view'].includes(outline.word(1))) return undefined;
  const [target, other] = namesAfterLead(outline.tokens, isTruncate ? 1 : 2);
  if (!target) return undefined;
  if (verb !== 'alter') return { verb: other ? 'several' : verb, target };
  const { next } = target;
  const to = outline.word(next) === 'rename' && outline.word(next + 1) === 'to' && outline.tokens[next + 2];
  return to ? { verb: 'rename', target, to } : { verb: 'rewrite', target };
}

function editOf(outline: Outline, verb: 'update' | 'delete' | 'merge', start: number): Change | undefined {
  const { tokens } = outline;
  const [target] = namesAfterLead(tokens, start + (verb === 'merge' ? 2 : 1));
  if (!target) return undefined;
  const aliasAt = target.next + Number(outline.word(target.next) === 'as');
  const alias = ['set', 'using', 'where', 'returning'].includes(outline.word(aliasAt))
    ? undefined
    : tokens[aliasAt]?.text;
  const end = verb === 'merge' ? outline.firstWhenMatched() : outline.find(['returning'], target.next);
  const test = Math.min(outline.find([verb === 'merge' ? 'on' : 'where'], target.next), end);
  const join = outline.find([verb === 'update' ? 'from' : 'using'], target.next);
  const isUnsteady = tokens.slice(0, end).some((token) => UNSTEADY.test(keywordOf(token)));
  if (isUnsteady || (verb === 'merge' && (test === end || outline.has('by source'))))
    return { verb: 'rewrite', target };
  const reach = {
    ctes: outline.slice(0, start),
    joined: join < test ? outline.slice(join + 1, test) : undefined,
    condition: test < end ? outline.slice(test + 1, end) : 'true',
  };
  return { verb: 'edit', target, alias, reach };
}

/** A statement's tokens, of which only those outside all brackets count as its keywords. */
class Outline {
  readonly tokens: readonly Token[];
  readonly #words: readonly string[];

  constructor(
    private readonly statement: Sql,
    syntax: Syntax,
  ) {
    this.tokens = codeTokens(textOf(statement), syntax);
    let depth = 0;
    this.#words = this.tokens.map((token, index) => {
      const word = keywordOf(token);
      depth += Number(['(', '[', '{'].includes(word)) - Number([')', ']', '}'].includes(word));
      // Neither `is distinct from` nor a column such as `t.set` opens a clause.
      return depth > 0 || ['distinct', '.'].includes(keywordOf(this.tokens[index - 1])) ? '' : word;
    });
  }

  word(index: number): string {
    return this.#words[index] ?? '';
  }

  /** The index of the first of these keywords from `start` on, or else the count of tokens. */
  find(keywords: readonly string[], start: number): number {
    const index = this.#words.findIndex((word, at) => at >= start && keywords.includes(word));
    return index === -1 ? this.tokens.length : index;
  }

  has(phrase: string): boolean {
    return ` ${this.#words.join(' ')} `.includes(` ${phrase} `);
  }

  /** Where the first action of a `merge` starts. A `case` in its condition has a `when` too. */
  firstWhenMatched(): number {
    let at = this.find(['when'], 0);
    while (at < this.tokens.length && ![this.word(at + 1), this.word(at + 2)].includes('matched'))
      at = this.find(['when'], at + 1);
    return at;
  }

  /** The text of the tokens from `start` up to `end`. */
  slice(start: number, end: number): Sql {
    return start < end ? sliceSql(this.statement, this.tokens[start]?.start ?? 0, this.tokens[end - 1]?.end) : '';
  }
}
