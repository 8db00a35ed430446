/** Where warehouses differ in how they read the text of a statement. The defaults are PostgreSQL's. */
export interface Syntax {
  /** The character that stands around a quoted name. */
  readonly nameQuote?: '"' | '`';
  /** The case that a name takes when it is not in quotes. */
  readonly nameCase?: 'lower' | 'upper';
  /** Whether the case of a name is ignored even in quotes. */
  readonly foldsQuotedNames?: boolean;
  /** Whether a backslash escapes the next character in every string. */
  readonly escapesWithBackslash?: boolean;
  /** Whether one block comment can hold another. */
  readonly nestsComments?: boolean;
}

export interface Token {
  readonly kind: 'word' | 'quoted name' | 'string' | 'comment' | 'symbol';
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** What opens a comment, a string or a quoted name. */
const OPENER = String.raw`--|/\*|(?<![\w$])[eE]'|['"\x60]|(?<![\w$])\$(?:[A-Za-z_]\w*)?\$`;
const ANY_TOKEN = new RegExp(String.raw`(${OPENER})|([\w$\u0080-\uffff]+)|::|\S`, 'g');
const OPENER_OR_SEMICOLON = new RegExp(`(${OPENER})|;`, 'g');

/** Every token of a text but white space. A string or a comment that is not closed runs to the end. */
export function tokenize(text: string, syntax: Syntax = {}): Generator<Token> {
  return scan(ANY_TOKEN, text, syntax);
}

/** Only the strings, comments, quoted names and semicolons, which is several times quicker on a long script. */
export function delimitedTokens(text: string, syntax: Syntax = {}): Generator<Token> {
  return scan(OPENER_OR_SEMICOLON, text, syntax);
}

/** The tokens without the comments. */
export function codeTokens(text: string, syntax: Syntax = {}): Token[] {
  return [...tokenize(text, syntax)].filter(({ kind }) => kind !== 'comment');
}

/** A word in lower case, a symbol as it is, and an empty text for any other token. */
export function keywordOf(token: Token | undefined): string {
  return token?.kind === 'word' || token?.kind === 'symbol' ? token.text.toLowerCase() : '';
}

/** What a word or a quoted name spells, without its quotes. */
export function unquoted({ kind, text }: Token): string {
  const quote = text.charAt(0);
  return kind === 'quoted name' ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
}

/** What a warehouse makes of a name that is not in quotes. Letters beyond ASCII keep their case. */
export function folded(name: string, { nameCase }: Syntax = {}): string {
  return name.replace(/[A-Za-z]+/g, (letters) =>
    nameCase === 'upper' ? letters.toUpperCase() : letters.toLowerCase(),
  );
}

/** The offset of the first character that is neither space nor comment. */
export function codeStart(text: string, from = 0): number {
  for (const { kind, start } of scan(ANY_TOKEN, text, {}, from)) if (kind !== 'comment') return start;
  return text.length;
}

/** The text with its strings and comments blanked out, at the same length. Quoted names are kept. */
export function withoutTexts(text: string, syntax: Syntax = {}): string {
  let code = '';
  for (const { kind, start, end } of delimitedTokens(text, syntax))
    if (kind === 'string' || kind === 'comment') code += text.slice(code.length, start) + ' '.repeat(end - start);
  return code + text.slice(code.length);
}

function* scan(pattern: RegExp, text: string, syntax: Syntax, from = 0): Generator<Token> {
  for (let end = from; ; ) {
    pattern.lastIndex = end;
    const match = pattern.exec(text);
    if (!match) return;
    const { 0: found, 1: opener, 2: word, index: start } = match;
    const kind = opener ? kindOpenedBy(opener, syntax) : word ? 'word' : 'symbol';
    end = start + found.length;
    if (kind !== 'word' && kind !== 'symbol') end = closingOf(found, text, end, syntax);
    yield { kind, text: text.slice(start, end), start, end };
  }
}

function kindOpenedBy(opener: string, { nameQuote = '"' }: Syntax): Token['kind'] {
  if (opener === '--' || opener === '/*') return 'comment';
  if (opener === nameQuote) return 'quoted name';
  return opener === '`' ? 'symbol' : 'string';
}

/** The offset after the mark that closes what `opener` has opened. */
function closingOf(opener: string, text: string, from: number, syntax: Syntax): number {
  if (opener === '/*' && (syntax.nestsComments ?? true)) return closingOfNested(text, from);
  const quote = /['"`]$/.exec(opener)?.[0];
  if (quote) {
    const isString = kindOpenedBy(opener, syntax) === 'string';
    return closingQuote(quote, text, from, isString && (opener.length > 1 || Boolean(syntax.escapesWithBackslash)));
  }
  const closer = opener === '--' ? '\n' : opener === '/*' ? '*/' : opener;
  const end = text.indexOf(closer, from);
  return end === -1 ? text.length : end + closer.length;
}

function closingOfNested(text: string, from: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  for (let depth = 1; depth > 0; ) {
    const mark = marks.exec(text);
    if (!mark) return text.length;
    depth += mark[0] === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}

function closingQuote(quote: string, text: string, from: number, hasEscapes: boolean): number {
  for (let offset = from; offset < text.length; offset++) {
    if (hasEscapes && text[offset] === '\\') offset += 1;
    else if (text[offset] === quote && text[++offset] !== quote) return offset;
  }
  return text.length;
}
