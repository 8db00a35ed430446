import { codeTokens, folded } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { type Expression, namesOf, type Output, type Ref, type Select } from '../sql/relations.js';
import { Unanalysable } from '../sql/syntax.js';
import { type Outline, withoutAlias } from './outline.js';
import { isRowLevel, outputFor } from './traits.js';

/** A select with further columns: what follows `from`, and what each expression that was asked for is called there. */
export interface Probe {
  readonly rows: string;
  readonly cells: readonly string[];
}

/** Writes the queries that look inside one select. */
export class Block {
  /** `beside` are further entries of its `from`, which stand in for the select that it is a subquery of. */
  constructor(
    readonly select: Select,
    private readonly outline: Outline,
    private readonly speller: Speller,
    private readonly beside: readonly string[] = [],
  ) {}

  /** Its rows after joins and `where`, before any grouping or window. */
  joined(expressions: readonly Expression[]): Probe {
    const isKept = (item: number): boolean =>
      this.select.columns.every((column) => column.item !== item || isRowLevel(column.value));
    return this.#probe(
      this.outline.items.filter((_, item) => isKept(item)),
      expressions,
      '',
    );
  }

  /** Its own rows, before `distinct` and `limit`. */
  result(expressions: readonly Expression[]): Probe {
    return this.#probe(this.outline.items, expressions, this.outline.late);
  }

  /** Whether a probe can ask for it. */
  canGive(expression: Expression): boolean {
    return this.#sqlOf(expression) !== undefined || outputFor(this.select, expression) !== -1;
  }

  /** The items that give several rows for one, or none. */
  get multiplying(): Expression[] {
    const multiplies = ({ item = -1 }: Output): boolean =>
      /\b(?:unnest|unlist|generate_s\w+|jsonb?_(?:each|array_el|object_k)\w*|\w+_to_table)\s*\(/i.test(
        this.outline.items[item] ?? '',
      );
    return this.select.columns.filter(multiplies).map(({ value }) => value);
  }

  columnName({ source, index }: Ref): string {
    const name = namesOf(source)[index] ?? '';
    return source.relation.kind === 'table' && index >= source.names.length
      ? this.speller.dialect.identifier(name)
      : this.speller.column(name);
  }

  #sqlOf(expression: Expression): string | undefined {
    const { select, outline } = this;
    if (expression.plain) {
      const { alias } = expression.plain.source;
      return `${alias === undefined ? '' : `${this.speller.alias(alias)}.`}${this.columnName(expression.plain)}`;
    }
    const { item } = select.columns[outputFor(select, expression)] ?? {};
    if (item === undefined) {
      return outline.groups.length === select.groups?.length
        ? outline.groups[select.groups.indexOf(expression)]
        : undefined;
    }
    const [node, text = ''] = [select.node.select_list?.[item], outline.items[item]];
    if (node?.class === 'STAR' || /\bcolumns\s*\(/i.test(text)) return undefined;
    return node?.alias ? withoutAlias(text) : text;
  }

  #probe(items: readonly string[], expressions: readonly Expression[], late: string): Probe {
    const { select, outline } = this;
    const added: string[] = [];
    const cells = expressions.map((expression) => {
      const text = this.#sqlOf(expression);
      if (text !== undefined) return `starloom_${added.push(`${text} as starloom_${added.length + 1}`)}`;
      const column = select.columns[outputFor(select, expression)];
      if (!column) throw new Unanalysable('an expression that it groups by cannot be found in its text');
      return this.speller.column(column.name);
    });
    const from = [outline.from ?? [], this.beside].flat().join(', ');
    const clauses = `${from && `from ${from}`} ${outline.where === undefined ? '' : `where ${outline.where}`} ${late}`;
    const list = [...items, ...added].join(', ') || '1 as starloom_row';
    return { rows: `(${outline.enclose(`select ${list} ${clauses}`)}) as starloom_probe`, cells };
  }
}

/** Writes names as a select's text means them: a server folds one that stands there without quotes. */
export class Speller {
  readonly #words: ReadonlySet<string>;

  constructor(
    private readonly text: string,
    readonly dialect: Dialect,
  ) {
    this.#words = new Set(codeTokens(text, dialect).flatMap(({ kind, text: word }) => (kind === 'word' ? word : [])));
  }

  alias(name: string): string {
    return this.#isBare(name) ? name : this.dialect.identifier(name);
  }

  /** Always in quotes: one that came through a `*` may be called like a keyword of the text. */
  column(name: string): string {
    return this.dialect.identifier(this.#isBare(name) ? folded(name, this.dialect) : name);
  }

  #isBare(name: string): boolean {
    return this.#words.has(name) && !this.text.includes(`"${name}"`);
  }
}
