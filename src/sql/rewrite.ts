import { comparableName, type DottedName, dottedNames } from './dotted-names.js';
import { codeStart, codeTokens, folded, keywordOf, type Syntax, type Token, withoutTexts } from './lexer.js';
import { joinSql, type Sql, sliceSql, textOf } from './mapped-sql.js';
import type { RelationName } from './names.js';

const BEFORE_A_TABLE = ['from', 'join', 'update', 'using', 'only', 'into'];
/** What can follow a table that has no alias. */
const AFTER_A_TABLE = `, ) ; where on using set join inner left right full cross natural group order having window
  limit offset fetch for union intersect except returning tablesample qualify`.split(/\s+/);
/** What can follow the target of `insert into` or `merge into` where that has no alias. */
const AFTER_A_TARGET = ['(', 'values', 'select', 'with', 'default', 'overriding', 'table', 'using'];
/** The words that open a list with commas. */
const CLAUSES = ['select', 'from', 'using', 'by', 'set', 'values', 'with', 'returning', 'window'];
/** The statements in which a table can have an alias. */
const QUERIES = ['select', 'insert', 'update', 'delete', 'merge'];
/** Such a view keeps the names that it is given, and looks them up whenever it is read. */
const LATE_BINDING = /\bwith\s+no\s+schema\s+binding\b/i;
/** A name in a string that is cast to a relation, or given to a function that takes one. */
const NAMING_STRING =
  /(?<=\b(?:to_regclass|pg_get_serial_sequence|pg_(?:total_)?relation_size|pg_table_size)\s*\(\s*')[^']+(?=')|(?<=')[^']+(?='\s*::\s*regclass\b)/gi;

export interface RedirectOptions {
  /** Whether the relation is in the current schema, so that `from orders` means it too. */
  readonly isInCurrentSchema?: boolean;
  /** Whether the statement has given the bare name to a table of its own, to which the columns then belong. */
  readonly hasAlias?: boolean;
}

/** One place at which a statement names a relation. */
interface Mention {
  readonly name: DottedName;
  /** The part of `name` that is the relation's own. */
  readonly part: Token;
  /** As in `shop.orders.id`. */
  readonly isOfColumn: boolean;
  readonly canTakeAlias: boolean;
}

/**
 * Makes a statement name another relation of the same schema wherever it names `relation` with its schema.
 * Strings and comments are left alone, but for a `do` block and a string that stands for a relation.
 * `relation` is as the warehouse stores it, and `replacement` is quoted.
 *
 *     select orders.id from shop.orders  →  select orders.id from shop."orders_new" as orders
 */
export function redirect(
  statement: Sql,
  relation: RelationName,
  replacement: string,
  syntax: Syntax = {},
  options: RedirectOptions = {},
): Sql {
  const text = textOf(statement);
  const quote = syntax.nameQuote ?? '"';
  if (!text.toLowerCase().includes(relation.identifier.toLowerCase().replaceAll(quote, quote + quote)))
    return statement;
  const code = namingCode(text, syntax);
  if (LATE_BINDING.test(code)) return statement;
  const tokens = codeTokens(code, syntax);
  const names = dottedNames(tokens);
  const is = (part: Token | undefined, stored: string | null): boolean =>
    part !== undefined &&
    comparableName(part, syntax) === (syntax.foldsQuotedNames ? folded(stored ?? '', syntax) : stored);

  const isCte = ({ parts, next }: DottedName): boolean =>
    is(parts[0], relation.identifier) &&
    ['with', 'recursive', ','].includes(keywordOf(tokens[next - 2])) &&
    /^(as(\(|materialized|not)|\(.)/.test(keywordOf(tokens[next]) + keywordOf(tokens[next + 1]));
  const takesBareName = options.isInCurrentSchema && !names.some(isCte);
  const mentions = names.flatMap((name): Mention | [] => {
    const { parts, next } = name;
    const [lead, leadOfLead] = wordsBefore(tokens, next - 2 * parts.length);
    // Three names are a table with its database, or a column with its schema.
    const isInFull = is(parts[1], relation.schema) && is(parts[2], relation.identifier);
    const hasDatabase = is(parts[0], relation.database) && (isInFull || (parts[2] && BEFORE_A_TABLE.includes(lead)));
    const isBare = parts.length === 1 && takesBareName && isTableAt(tokens, next - 1);
    const at = isBare ? 0 : hasDatabase ? 2 : 1;
    const part = parts[at];
    if (!part || !is(part, relation.identifier) || !(isBare || is(parts[at - 1], relation.schema))) return [];
    const following = tokens[next] && keywordOf(tokens[next]);
    const isOfColumn = at < parts.length - 1 || following === '.';
    const hasNoAlias =
      lead === 'into'
        ? ['insert', 'merge'].includes(leadOfLead) && AFTER_A_TARGET.includes(following ?? '')
        : [...BEFORE_A_TABLE, ','].includes(lead) && (following === undefined || AFTER_A_TABLE.includes(following));
    return { name, part, isOfColumn, canTakeAlias: !isOfColumn && hasNoAlias };
  });

  // SQL may call the table by its bare name, as in `orders.id` or `to_json(orders)`, so that is kept as an alias.
  const usesBareName = ({ parts }: DottedName): boolean =>
    parts.length <= 2 && is(parts[0], relation.identifier) && !mentions.some(({ name }) => name.parts === parts);
  const keepsName =
    options.hasAlias ||
    (tokens.some((token) => QUERIES.includes(keywordOf(token))) &&
      mentions.some(({ canTakeAlias }) => canTakeAlias) &&
      names.some(usesBareName));

  const pieces: Sql[] = [];
  let copied = 0;
  for (const { name, part, isOfColumn, canTakeAlias } of mentions) {
    const bare = text.slice(part.start, part.end);
    if (keepsName && isOfColumn) pieces.push(sliceSql(statement, copied, name.start), bare);
    else
      pieces.push(sliceSql(statement, copied, part.start), replacement, keepsName && canTakeAlias ? ` as ${bare}` : '');
    copied = part.end;
  }
  return joinSql([...pieces, sliceSql(statement, copied)]);
}

/** The two words that end at that index, the later first. Opening brackets after them are passed over. */
function wordsBefore(tokens: readonly Token[], index: number): [string, string] {
  let at = index;
  while (tokens[at]?.text === '(') at -= 1;
  return [keywordOf(tokens[at]), keywordOf(tokens[at - 1])];
}

/** Whether a bare name at that index is a table's: after `from` or the like, or later in the list that follows one. */
function isTableAt(tokens: readonly Token[], index: number): boolean {
  let lead = index - 1;
  if (tokens[lead]?.text === ',') {
    for (let depth = 0; depth > 0 || !CLAUSES.includes(keywordOf(tokens[lead])); lead--) {
      depth += Number(tokens[lead]?.text === ')') - Number(tokens[lead]?.text === '(');
      if (depth < 0 || lead < 0) return false;
    }
  }
  const word = keywordOf(tokens[lead]);
  // In `is distinct from orders` that is a column, and only `grant` and its like have a table after `on`.
  if (word === 'on') return ['grant', 'revoke'].includes(keywordOf(tokens[0]));
  return (
    ['from', 'join', 'using', 'table', 'view', 'describe'].includes(word) && keywordOf(tokens[lead - 1]) !== 'distinct'
  );
}

/** The text at the same length, with all blanked out that cannot name a relation. */
function namingCode(text: string, syntax: Syntax): string {
  let code = withoutTexts(text, syntax);
  const reveal = (start: number, shown: string): void => {
    code = code.slice(0, start) + shown + code.slice(start + shown.length);
  };
  const first = codeStart(text);
  const block = /^(do\s+(?:language\s+\w+\s+)?(\$\w*\$))(.*?)\2/is.exec(text.slice(first));
  if (block) reveal(first + (block[1]?.length ?? 0), namingCode(block[3] ?? '', syntax));
  else if (/regclass|pg_/i.test(code))
    for (const { 0: name, index } of text.matchAll(NAMING_STRING)) reveal(index, name);
  return code;
}
